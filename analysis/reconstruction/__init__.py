"""From counts and catches to total runs and brood tables."""
