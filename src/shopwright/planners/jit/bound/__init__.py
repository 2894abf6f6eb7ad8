"""Bounds and proofs: prices on time slots, and a beam of partial schedules that they guide."""
