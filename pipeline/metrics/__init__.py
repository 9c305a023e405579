"""Pure functions from a task's observations to numbers."""
