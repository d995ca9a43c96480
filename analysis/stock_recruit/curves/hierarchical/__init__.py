"""Ricker curves for many stocks, which share what they say about productivity."""
