"""Bounds at any size, and dynamic programmes that prove small problems."""
