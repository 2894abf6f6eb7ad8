"""Lower bounds and proofs: a Lagrangian relaxation of the time slots, and a beam search that it guides."""
