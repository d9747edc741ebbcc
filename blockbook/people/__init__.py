"""People and tokens, and what each may do on a line."""
