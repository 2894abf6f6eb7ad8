"""Local search: annealing over a few periods of the MILP at a time."""
