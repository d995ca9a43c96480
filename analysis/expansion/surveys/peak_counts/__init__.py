"""The highest survey of each season."""
