"""Unsurveyed years filled from a reference stream."""
