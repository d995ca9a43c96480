"""An aggregate goal divided among its rivers."""
