"""Gaps filled from other indices by regression."""
