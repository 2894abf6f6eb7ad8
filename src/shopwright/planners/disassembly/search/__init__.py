"""Local search: frees one window of a plan at a time, and re-solves it on a small dense tableau."""
