"""The Ricker curve by least squares."""
