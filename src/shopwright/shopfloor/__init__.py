"""What the planners of shops share: working time, crews, and what a schedule tells the shop."""
