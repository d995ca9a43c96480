"""Statistical routines that know nothing of fish."""
