"""What one cell is, by itself: a number, a year, a date, a missing mark, or words with a meaning."""
