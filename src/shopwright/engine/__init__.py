"""Private: solver processes, the shared best plan and bound, MILP and Pareto tools. Knows no planner."""
