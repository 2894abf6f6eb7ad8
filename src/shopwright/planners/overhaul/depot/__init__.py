"""From one bay to a depot: bays, an order of work, shifts, crews and lead times."""
