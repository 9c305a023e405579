"""From studies to cells, and from cells to results."""
