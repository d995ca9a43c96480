"""Surveys expanded by visibility and by run timing."""
