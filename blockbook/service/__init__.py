"""Holds the HTTP and logging support that every layer above may use."""
