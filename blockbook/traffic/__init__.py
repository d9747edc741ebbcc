"""The one place where journal entries become the runs of trains."""
