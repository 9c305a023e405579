"""Tidy tables of results, which panels and claims query."""
