"""Escapements against their goal."""
