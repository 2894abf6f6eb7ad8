"""Lower bounds: Lagrangian relaxation at any size, and branch and price on small problems."""
