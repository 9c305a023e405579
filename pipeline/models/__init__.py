"""Reservoirs and their connectivity."""
