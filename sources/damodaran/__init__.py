"""Parsers for Aswath Damodaran's industry betas, country spreads and corporate spreads."""
