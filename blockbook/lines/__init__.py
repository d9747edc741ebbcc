"""Stores each line's description and clock."""
