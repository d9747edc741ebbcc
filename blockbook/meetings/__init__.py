"""Module meetings: the join code, guests, and changing posts."""
