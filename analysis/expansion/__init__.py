"""From field counts to estimates of abundance."""
