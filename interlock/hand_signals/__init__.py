"""Calculates and looks up hand signals (A.R.S. Bundel I, Titel II, 1949)."""
