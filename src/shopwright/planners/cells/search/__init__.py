"""Finds good plans at any size: multipliers on capacity let each plant be redesigned on its own."""
