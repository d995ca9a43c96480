"""Total runs by weighted least squares from area indices, catch and effort."""
