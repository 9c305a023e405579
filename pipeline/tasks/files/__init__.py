"""Tasks on a user's own recordings."""
