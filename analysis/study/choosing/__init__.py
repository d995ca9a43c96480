"""Choosing, from all the tables that were found, the few that make each stock."""
