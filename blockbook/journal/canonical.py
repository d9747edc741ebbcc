"""Writes JSON so that the same content always gives the same bytes.

Hashes of both forms are stored, so neither may ever change.
"""

import json

canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False).encode
"""Entries and checkpoints are hashed and signed in this form."""

sorted_json = json.JSONEncoder(sort_keys=True).encode
"""This form also takes NaN, so it can compare input that has not been checked. Receipts hash it."""
