"""Work that nobody waits for. What is owed is always a row; this only gets round to it."""
