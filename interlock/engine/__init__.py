"""The engine reads an operation, decides on it, applies it, and says whose step is due."""
