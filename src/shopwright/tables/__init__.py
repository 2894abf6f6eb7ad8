"""Private: files to typed rows and back. Knows no planner."""
