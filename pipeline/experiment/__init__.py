"""What is computed: cells, studies and searches, their identity, and tables of their results."""
