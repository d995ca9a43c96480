"""Total runs by maximum likelihood from many partial counts."""
