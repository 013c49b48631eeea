"""The publishers and their feeds, declared as data."""
