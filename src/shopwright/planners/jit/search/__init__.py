"""Local search: annealing over a list of segments, and two searches for special cases."""
