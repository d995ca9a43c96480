"""Daily passage from counts of part of each period."""
