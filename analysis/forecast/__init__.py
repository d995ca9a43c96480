"""Next year’s run, and how well the same rules would have done before."""
