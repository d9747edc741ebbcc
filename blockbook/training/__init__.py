"""Training lines: the fast clock, robots at the posts, and the instructor's page."""
