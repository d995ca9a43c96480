"""The age-structured state-space Ricker model (Fleischman et al. 2013)."""
