"""Whether a plan will hold: uncertain cells, draws of them, and what many runs of a plan come to."""
