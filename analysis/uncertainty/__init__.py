"""Redrawing a chain's errors. Each method declares its own part in that."""
