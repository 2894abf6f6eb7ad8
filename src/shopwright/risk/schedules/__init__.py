"""Schedules of shops and depots, carried out and made robust. Times count steps, and need not be whole."""
