"""Private: sweeps, comparisons and many solves, here or on a cluster."""
