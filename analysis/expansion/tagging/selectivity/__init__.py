"""Whether either sampling event selected fish by sex or length."""
