"""A lower bound from the risks of needless action and of a missed decline."""
