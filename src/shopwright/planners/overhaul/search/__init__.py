"""Local search: annealing over the order of the products, and then over tasks, lots and repairs."""
