"""Parsers for timetable files. They know nothing of a line or of the database."""
