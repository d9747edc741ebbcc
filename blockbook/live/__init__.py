"""Pushes entries to browsers and integrations as they are made."""
