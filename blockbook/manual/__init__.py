"""Generates the English reference manual from the rules' declarations."""
