"""Unmonitored streams estimated from their watershed areas."""
