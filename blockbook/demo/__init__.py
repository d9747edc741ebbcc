"""An invented line to try Blockbook on, kept apart from real data."""
