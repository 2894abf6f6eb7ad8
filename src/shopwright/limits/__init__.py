"""Rules of one's own: caps and floors on sums over a plan's tables, for every planner of quantities."""
