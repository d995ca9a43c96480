"""Intervals that carry every error from the counts to the goal."""
