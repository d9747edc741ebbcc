"""Runs background jobs. Pending work is in the database, so none is lost with the broker."""
