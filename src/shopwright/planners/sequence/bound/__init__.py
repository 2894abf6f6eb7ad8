"""Lower bounds: shortest paths through a line with a short memory, with prices on the models."""
