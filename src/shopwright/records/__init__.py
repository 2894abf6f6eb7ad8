"""A problem and what came of solving it, as plain data for reports and the library alike."""
