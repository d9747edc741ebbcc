"""Follows or serves the fast clock of a hall, and passes on requests to stop the clock."""
