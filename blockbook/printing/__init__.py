"""Writes a book's table as PDF, CSV or XLSX."""
