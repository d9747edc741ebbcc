"""The books that each post keeps, projected from the journal."""
