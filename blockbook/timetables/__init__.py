"""What is planned: importing timetables, and holding them against what has happened."""
