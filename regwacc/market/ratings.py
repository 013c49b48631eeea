"""Moody's rating scale, and the countries that borrow in euros."""

SCALE = [
    "Aaa", "Aa1", "Aa2", "Aa3", "A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1", "Ba2", "Ba3",
    "B1", "B2", "B3", "Caa1", "Caa2", "Caa3", "Ca", "C", "D",
]  # fmt: skip
# Damodaran's corporate table has its own names for the lowest grades.
CORPORATE_NAMES = {"Caa2": "Caa", "Ca": "Ca2", "C": "C2", "D": "D2"}

# The year from whose January each has used the euro.
EURO_SINCE = {
    **dict.fromkeys(["AT", "BE", "DE", "ES", "FI", "FR", "IE", "IT", "LU", "NL", "PT"], 1999),
    "GR": 2001,
    "SI": 2007,
    "CY": 2008,
    "MT": 2008,
    "SK": 2009,
    "EE": 2011,
    "LV": 2014,
    "LT": 2015,
    "HR": 2023,
    "BG": 2026,
}


def notch(rating: str) -> int | None:
    """Return the number of notches below Aaa, or None if the rating is not on the scale."""
    return SCALE.index(rating) if rating in SCALE else None
