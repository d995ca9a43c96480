"""Uncounted years filled from an index of the same river."""
