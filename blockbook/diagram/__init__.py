"""The drawings of a line and of a section in a given state."""
