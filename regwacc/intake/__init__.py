"""Data on its way in and out of force: pull, import, load, withdraw and rebuild."""
