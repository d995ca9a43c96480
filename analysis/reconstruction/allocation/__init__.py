"""Escapement and total run of stocks that share fisheries."""
