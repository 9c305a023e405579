"""Users' files: from a table as people save it to a recording, and from predictions back."""
