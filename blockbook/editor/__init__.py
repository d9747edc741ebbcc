"""The editor creates, changes and copies line descriptions."""
