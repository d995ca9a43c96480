"""Gaps filled by year and site effects."""
