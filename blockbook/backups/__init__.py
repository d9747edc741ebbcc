"""Copies a whole installation to and from one file, on either database: see docs/backups.md."""
