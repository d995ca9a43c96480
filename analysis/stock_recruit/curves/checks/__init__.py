"""Whether a spawner-recruit curve can be trusted."""
