"""The signaller's desk, and the pages that lead to it."""
