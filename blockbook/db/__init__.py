"""Configures the database connection and its recovery, and builds the write path's SQL."""
