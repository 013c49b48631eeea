"""Analyses of parameter sets and market data, such as explain, diff, outlook and check."""
