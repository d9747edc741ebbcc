"""The journal: the one way in, the hash chain, and the state that follows from it."""
