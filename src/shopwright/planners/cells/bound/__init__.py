"""Lower bounds: from prices at any size, and from a search over whole layouts on small problems."""
