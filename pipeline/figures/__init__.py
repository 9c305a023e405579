"""Figures as data: their specification, and their path from results to files."""
