"""The share of the fish that a survey of each rating sees."""
