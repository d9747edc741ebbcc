"""The pages on which a line is described: a new one, a change, or a copy."""
