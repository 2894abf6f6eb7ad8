"""Shops: many machines, routings, shifts, changeovers and crews."""
