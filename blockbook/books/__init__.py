"""The books that each post keeps, drawn from the journal."""
