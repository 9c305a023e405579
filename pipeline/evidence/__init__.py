"""Recorded results: the files under ``reproductions/``."""
