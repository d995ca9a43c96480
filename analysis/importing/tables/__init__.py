"""Columns whose meaning is settled, put together into tables of the declared kinds."""
