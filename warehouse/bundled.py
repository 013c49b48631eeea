"""The cited figures that ship with the package, so that it works immediately and offline."""

import csv
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

PATH = Path(__file__).parent / "bundled.csv"


class Bundled(NamedTuple):
    """One bundled figure, with its citation and the date from which it was known."""

    series: str
    period: str  # YYYY or YYYY-MM
    value: Decimal | None
    rating: str  # Moody's, beside a country's default spread
    known_from: date
    citation: str


def figures() -> list[Bundled]:
    """Return the bundled figures, earliest known first, so that later ones can override them."""
    with PATH.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    bundled = [
        Bundled(series, period, Decimal(x) if x else None, rating, date.fromisoformat(known), cite)
        for series, period, x, rating, known, cite in rows
    ]
    return sorted(bundled, key=lambda figure: figure.known_from)
