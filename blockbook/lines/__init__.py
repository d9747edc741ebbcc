"""Lines: their description, and their clock."""
