"""Spawner-recruit curves, reference points and escapement goals."""
