"""Mark-recapture stratified by time or area."""
