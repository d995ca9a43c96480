"""Sibling forecasts of egg-to-adult survival (Bird 1982)."""
