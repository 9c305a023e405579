"""What a cell will cost, without simulating it. Edits here change no cell's key."""
