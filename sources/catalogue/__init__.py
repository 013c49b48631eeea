"""The publishers and their feeds are declared here, as data."""
