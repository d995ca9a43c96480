"""A goal from percentiles of past escapements."""
