"""The chance of a good yield at each escapement."""
