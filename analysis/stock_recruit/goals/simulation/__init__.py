"""Candidate goals tried on simulated futures."""
