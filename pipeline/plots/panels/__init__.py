"""The panel kinds. A module here named after a kind defines it."""
