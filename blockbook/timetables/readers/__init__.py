"""These parsers read timetable files, and depend on neither a line nor the database."""
