"""A season's passage, with its missed days filled."""
