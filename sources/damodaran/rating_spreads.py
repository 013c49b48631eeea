"""Parse Damodaran's corporate default spreads by rating."""

import math
import re
from datetime import date
from itertools import combinations

import pandas as pd

from sources.damodaran.columns import cell_at, need_column, value_at
from sources.damodaran.editions import Dating, Hints, as_parsed, dating
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed
from sources.tables.sheets import Sheet
from sources.tables.table import find_header, heading, text

# S&P's ratings mapped to Moody's, as Damodaran writes them.
MOODYS = {
    "AAA": "Aaa", "AA+": "Aa1", "AA": "Aa2", "AA-": "Aa3", "A+": "A1", "A": "A2", "A-": "A3",
    "BBB+": "Baa1", "BBB": "Baa2", "BBB-": "Baa3", "BB+": "Ba1", "BB": "Ba2", "BB-": "Ba3",
    "B+": "B1", "B": "B2", "B-": "B3", "CCC": "Caa", "CC": "Ca2", "C": "C2", "D": "D2",
}  # fmt: skip


def header(sheet: Sheet) -> int | None:
    """Return the header row of the first ratings table, which is for large firms, or None."""
    return find_header(sheet, lambda names: {"rating_is", "bond_rating"} & set(names))


def read(sheet: Sheet, top: int, hints: Hints) -> Parsed:
    """Parse the ratings table whose header is in row `top`."""
    rating = need_column(sheet, top, "rating_is|bond_rating", "Rating is")
    editions = _yearly_columns(sheet, top, rating)
    if editions:
        dated = Dating(max(editions), max(editions), [], [])
    else:
        dated = dating(sheet, top, hints)
        column = need_column(sheet, top, "spread_is|(default_)?spread", "Spread is")
        editions = {dated.edition: column}
    spreads: dict[tuple[str, date], float] = {}
    for row in range(top + 1, len(sheet.rows)):
        label = text(cell_at(sheet, row, rating))
        if not label and not spreads:
            continue
        if (grade := label.split("/")[-1].strip().upper().replace("−", "-")) not in MOODYS:
            break
        for edition, column in editions.items():
            spread = value_at(sheet, row, column)
            if math.isnan(spread):
                continue
            if not 0 < spread < 0.5:
                raise BadInput(f"{sheet.where}: {spread:g} for {label} is no spread as a fraction.")
            if spreads.setdefault((grade, edition), spread) != spread:
                raise BadInput(f"{sheet.where}: {label} appears twice, with different spreads.")
    if not {"AAA", "BBB", "B"} <= {grade for grade, _ in spreads}:
        raise BadInput(f"{sheet.where}: the table of ratings is cut off, or is not from AAA to D.")
    frame = pd.DataFrame(
        [(MOODYS[g], g, edition, round(100 * s, PLACES)) for (g, edition), s in spreads.items()],
        columns=["rating", "sp_rating", "edition", "spread_pct"],
    )
    parsed = as_parsed("rating_spreads", "corporate spreads", frame, dated)
    parsed.frame, parsed.back_editions = frame, sorted(set(editions) - {dated.edition})
    parsed.warnings += _out_of_order(sheet.file, spreads)
    if hints.edition and hints.edition != dated.edition:
        parsed.doubts.append(
            f"{sheet.file}: --edition {hints.edition:%Y-%m} is not used, as each column is headed "
            f"by its own year, the newest {dated.edition.year}."
        )
    return parsed


def _out_of_order(file: str, spreads: dict[tuple[str, date], float]) -> list[str]:
    """Return a warning for each edition whose spreads do not rise as the rating falls."""
    warnings = []
    for edition in sorted({edition for _, edition in spreads}):
        own = {grade: spreads[grade, edition] for grade in MOODYS if (grade, edition) in spreads}
        falls = [
            (better, worse) for better, worse in combinations(own, 2) if own[better] > own[worse]
        ]
        if falls:
            better, worse = max(falls, key=lambda pair: own[pair[0]] - own[pair[1]])
            warnings.append(
                f"{file}: for {edition:%Y-%m}, {better}'s spread ({100 * own[better]:g}) is above "
                f"{worse}'s ({100 * own[worse]:g}), but spreads rise as the rating falls. Are two "
                "labels swapped?"
            )
    return warnings


def _yearly_columns(sheet: Sheet, top: int, rating: int) -> dict[date, int]:
    """Return the column of each edition, for archive files headed like `Spread: 2017`."""
    columns: dict[date, int] = {}
    for column, cell in enumerate(sheet.rows[top][rating:], rating):
        if match := re.fullmatch(r"spread_(20\d\d)", heading(cell)):
            columns.setdefault(date(int(match[1]), 1, 1), column)
    return columns
