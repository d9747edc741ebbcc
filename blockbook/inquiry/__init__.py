"""Looking into the journal: search, the line as it stood, a train's story, and figures."""
