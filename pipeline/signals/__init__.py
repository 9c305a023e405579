"""Input and target series."""
