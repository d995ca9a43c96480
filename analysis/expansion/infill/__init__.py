"""Estimates for the years and streams that were not counted."""
