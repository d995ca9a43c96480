"""Spawner-recruit curves, and how far they can be trusted."""
