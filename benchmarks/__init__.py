"""Measures speed against real servers. docs/speed.md has the method and the figures."""
