"""The rules that every block system shares: stops, faults, timekeeping and bad track."""
