"""Counts of operations for our models, tasks and metrics. Every module here is loaded."""
