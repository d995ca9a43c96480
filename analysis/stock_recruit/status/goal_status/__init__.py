"""Each year's escapement against the goal."""
