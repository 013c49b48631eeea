"""Parsers for the ECB's and the OECD's monthly bond yields, EURIBOR and bank loan rates."""
