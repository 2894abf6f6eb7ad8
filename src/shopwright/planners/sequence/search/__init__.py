"""Local search: simulated annealing over reversals, shifts and exchanges of runs of units."""
