"""Mark-recapture."""
