"""Protocols of experiments: what is trained, and what is tested."""
