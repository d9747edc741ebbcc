"""The database connection: its settings, its recovery, and the write path's compiled SQL."""
