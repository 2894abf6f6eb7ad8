"""What the API takes and gives. Fields may be added, but none renamed or removed."""
