"""Gaps in a harvest series."""
