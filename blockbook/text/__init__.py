"""Text for people: translated phrases, names, times of day, and the decoding of text files."""
