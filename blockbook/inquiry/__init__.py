"""Journal search, past states of the line, a train's history, and statistics."""
