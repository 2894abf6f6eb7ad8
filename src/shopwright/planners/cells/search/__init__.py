"""Finds good plans at any size: prices on capacity let each plant be redesigned on its own."""
