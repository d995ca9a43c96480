"""Bayesian spawner-recruit curves, and what is common to their posteriors."""
