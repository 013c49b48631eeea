"""The credit that the publishers ask for."""

from collections.abc import Iterable

from regwacc.figures.figure import Origin

CREDITS = {
    "ECB": "Source: European Central Bank, ECB Data Portal, where the data is free of charge. "
    "The averages and spreads are regwacc's calculations. EURIBOR belongs to the European Money "
    "Markets Institute, whose terms govern its reuse.",
    "OECD": "Source: OECD, Financial market statistics, long-term interest rates, OECD Data "
    "Explorer. The averages are regwacc's calculations, and not the OECD's.",
    "Damodaran": "Source: Aswath Damodaran, Stern School of Business, New York University: betas "
    "by industry, country default spreads, and corporate spreads by rating.",
}


def attribution(origins: Iterable[Origin]) -> list[str]:
    """Return a credit for each publisher whose data is used, directly or as a bundled figure."""
    named = " ".join(f"{origin.publisher} {origin.citation}" for origin in set(origins))
    return [credit for publisher, credit in CREDITS.items() if publisher in named]
