"""Local searches for better schedules. They load numba."""
