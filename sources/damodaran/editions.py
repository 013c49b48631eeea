"""Determine a workbook's edition from its date cell, its name or its download time."""

import re
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import pandas as pd

from sources.errors import BadInput
from sources.parsed import Kind, Parsed
from sources.tables.dates import when
from sources.tables.sheets import Sheet
from sources.tables.table import text

ARCHIVE_NAME = re.compile(r"(beta[a-z]*|ctryprem|bondspreads)(\d\d)\.xlsx?$", re.I)
# The archive's number YY is the edition of January YY+1, except for these.
RENUMBERED = {"ctryprem15": date(2016, 7, 1), "bondspreads20": date(2022, 1, 1)}
STALE_DATE_CELL = {"ctryprem22", "ctryprem24", "bondspreads24"}


@dataclass(frozen=True)
class Hints:
    """Information about a file that does not come from its content."""

    origin: str = ""  # its URL or file name
    edition: date | None = None  # the edition that the user gave
    undated: date | None = None  # the edition to take if the file has no date
    columns: tuple[tuple[str, str], ...] = ()  # our name for a column, and its heading there
    series: str = ""  # the name for its one series: the user's, or that of a declared key
    frequency: str = ""  # as the user gave it
    prices: bool = False  # the user said that it holds share prices
    currency: str = ""  # of those prices, as the user gave it


def archive_edition(name: str) -> date | None:
    """Return the edition that an archive file name implies, or None for other names."""
    if match := ARCHIVE_NAME.search(name):
        return RENUMBERED.get(f"{match[1]}{match[2]}".lower(), date(2001 + int(match[2]), 1, 1))
    return None


def edition_by_time(modified: date) -> date:
    """Return the edition that was current on the day a file was last modified.

    Damodaran publishes in January and July, and corrects those files in the following months. A
    change from April to June is an edition of its own, as January's has been used by then.
    """
    month = modified.month
    return date(modified.year, 1 if month <= 3 else min(month, 7), 1)


class Dating(NamedTuple):
    """A workbook's edition and date of issue, with messages on how they were determined."""

    edition: date
    issued: date | None  # the day on which this copy was issued, if it says so
    notes: list[str]
    warnings: list[str]  # set if the user's edition contradicts the file's own date


def dating(sheet: Sheet, header: int, hints: Hints) -> Dating:
    """Determine the edition of the table whose header is in row `header`, or raise BadInput."""
    stated, revised = _stated_dates(sheet, header)
    inside = stated and stated.replace(day=1)
    name = ARCHIVE_NAME.search(hints.origin)
    stale = bool(name and f"{name[1]}{name[2]}".lower() in STALE_DATE_CELL)
    named = archive_edition(hints.origin)
    by_name = named if stale or "/archives/" in hints.origin else None
    edition = hints.edition or by_name or inside or hints.undated or named
    if edition is None:
        raise BadInput(
            f"{sheet.where}: the workbook has no date. Say which edition it is with "
            "--edition YYYY-MM."
        )
    notes, warnings = [], []
    implied = by_name or inside or named
    if implied and implied != edition:
        how = "inside" if implied == inside else "by its archive name"
        warnings.append(
            f"{sheet.file} is dated {implied:%Y-%m} {how}, but was taken as {edition:%Y-%m} by "
            "--edition. It counts only where that edition's own file is missing."
        )
    elif inside and inside != edition and not stale:
        notes.append(f"{sheet.file}: dated {inside:%Y-%m} inside, but taken as {edition:%Y-%m}.")
    elif not (inside or by_name or hints.edition or hints.undated):
        notes.append(f"{sheet.file}: has no date; taken as {edition:%Y-%m} by its archive name.")
    return Dating(edition, stated and max(revised or stated, edition), notes, warnings)


def as_parsed(kind: Kind, what: str, frame: pd.DataFrame, dated: Dating) -> Parsed:
    """Return the `Parsed` result for a table that belongs to a single edition."""
    return Parsed(
        kind,
        f"{what}, {dated.edition:%Y-%m}",
        frame.assign(edition=dated.edition),
        dated.issued,
        dated.notes,
        warnings=dated.warnings,
        relabelled=bool(dated.warnings),
    )


def _stated_dates(sheet: Sheet, header: int) -> tuple[date | None, date | None]:
    """Return the date above the table and the date of any later revision noted beside it."""
    stated = revised = None
    for row in sheet.rows[: min(header, 8)]:
        for before, cell in zip(["", *row], row, strict=False):
            sentence = re.search(r"updated:? (\w+\.? \d\d?)\b(,? \d{4})?", text(cell), re.I)
            try:
                if not stated and re.match("date (of )?update", text(before), re.I):
                    stated = when(cell).start
                elif not stated and sentence and sentence[2]:
                    stated = when(sentence[1] + sentence[2]).start
                elif stated and sentence and not revised:
                    revised = max(
                        stated, when(sentence[1] + (sentence[2] or f" {stated.year}")).start
                    )
            except ValueError:
                continue
    return stated, revised
