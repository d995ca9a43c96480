"""From weir, tower and sonar counts to escapement and total run."""
