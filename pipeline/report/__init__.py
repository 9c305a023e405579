"""Drawn figures and their verdicts, for readers."""
