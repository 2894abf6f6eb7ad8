"""Rivals and public files for the redundancy planner."""
