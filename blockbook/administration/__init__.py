"""The pages that spare an organiser the terminal: the installation, and the end of a line."""
