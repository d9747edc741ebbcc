"""The journal outside the database: exports, signed checkpoints, and checking them."""
