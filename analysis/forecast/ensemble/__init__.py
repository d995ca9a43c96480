"""Next year's run from a contest among models."""
