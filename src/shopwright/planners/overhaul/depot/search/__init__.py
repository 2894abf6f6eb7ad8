"""Annealing over the schedule and the lots together."""
