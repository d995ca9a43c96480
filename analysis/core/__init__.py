"""Tables, methods, results and figures: the vocabulary every other package shares."""
