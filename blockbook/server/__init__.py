"""The HTTP server around Django: its limits, its threads and its monitoring."""
