"""Schedules operations on machines with calendars, changeovers and crews. Knows no planner."""
