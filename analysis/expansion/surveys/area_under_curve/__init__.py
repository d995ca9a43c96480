"""Escapement from the area under a season's live counts."""
