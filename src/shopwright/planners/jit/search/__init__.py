"""Local search: annealing over a tape of pieces, and two searches for special cases."""
