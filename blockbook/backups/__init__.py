"""A whole installation in one file, whichever database it runs on: see docs/backups.md."""
