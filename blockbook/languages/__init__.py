"""Extracts translatable texts and keeps the catalogues up to date."""
