"""Entries pushed to browsers and integrations as they are made."""
