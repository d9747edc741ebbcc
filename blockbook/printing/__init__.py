"""A book as a file to keep: one table, written as PDF, CSV or XLSX."""
