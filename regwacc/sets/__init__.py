"""A year's parameter set: deriving it, its notes, and storing it."""
