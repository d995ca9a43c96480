"""Ways to arrive at an escapement goal."""
