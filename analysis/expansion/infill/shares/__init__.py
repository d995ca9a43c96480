"""Uncounted areas filled by their usual shares."""
