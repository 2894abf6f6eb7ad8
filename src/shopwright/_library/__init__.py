"""What stands behind the names that `shopwright` exports."""
