"""Two-event mark-recapture."""
