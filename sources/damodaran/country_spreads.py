"""Parse Damodaran's ratings and default spreads by country."""

import math
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from sources.countries import alpha_2
from sources.damodaran.columns import cell_at, find_column, need_column, value_at
from sources.damodaran.editions import Hints, as_parsed, dating
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed, Skipped
from sources.tables.numbers import number
from sources.tables.sheets import Cell, Sheet
from sources.tables.table import find_header, heading, text

SHEETS = ("erps by country", "country premiums")
TAX_SHEET = "country tax rates"
LONGEST_LABEL = 100  # longer text above the table is prose
EMIRATE = re.compile("abu dhabi|dubai|sharjah|ras al khaim", re.I)  # rated, but not countries
COLUMNS = [
    "country", "country_name", "rating", "default_spread_pct", "country_risk_premium_pct",
    "cds_spread_pct",
]  # fmt: skip


def header(sheet: Sheet) -> int | None:
    """Return the index of the country table's header row, or None if the sheet has none.

    Other sheets in the workbook look similar, so a sheet with an unexpected name must have the
    exact heading.
    """
    if sheet.name.strip().lower() not in SHEETS:
        return find_header(sheet, lambda n: {"country", "rating_based_default_spread"} <= set(n))
    top = find_header(sheet, lambda names: "country" in names)
    if top is None:
        raise BadInput(f'{sheet.where}: no column "Country" in the first rows.')
    return top


def read(sheet: Sheet, top: int, hints: Hints) -> Parsed:
    """Parse the country table whose header is in row `top`."""
    name = need_column(sheet, top, "country", "Country")
    spread = need_column(
        sheet, top, "(rating_based_|adj_)?default_spread(_in_basis_points)?",
        "Rating-based Default Spread",
    )  # fmt: skip
    rating = need_column(sheet, top, ".*rating", "Moody's rating")
    if rating > spread or heading(cell_at(sheet, top, spread - 1)) == "":
        raise BadInput(f"{sheet.where}: the rating does not stand before the default spread.")
    premium = need_column(sheet, top, "country_risk_premium", "Country Risk Premium")
    cds = find_column(sheet, top, ".*cds.*")
    by_code: dict[str, tuple[Any, ...]] = {}
    seen: dict[str, str] = {}
    regions: list[str] = []
    unknown: list[str] = []
    for row in range(top + 1, len(sheet.rows)):
        label = text(cell_at(sheet, row, name))
        if heading(label) == "country" or label.lower().startswith("frontier"):
            break  # the unrated countries follow, with other columns
        if code := alpha_2(label):
            seen[code] = label
        if not label or not text(cell_at(sheet, row, rating)):
            continue
        if code is None:
            (regions if EMIRATE.match(label) else unknown).append(label)
            continue
        numbers = [value_at(sheet, row, column) for column in (spread, premium, cds)]
        record = (code, label.split("[")[0].strip(), text(cell_at(sheet, row, rating)), *numbers)
        if not math.isnan(numbers[0]) and by_code.setdefault(code, record)[2:4] != record[2:4]:
            raise BadInput(f"{sheet.where}: {label} appears twice, with different figures.")
    if not by_code:
        raise BadInput(f"{sheet.where}: there are no countries under the header.")
    records = list(by_code.values())
    scales = [_per_cent_factor(sheet, [record[i] for record in records]) for i in (3, 4, 5)]
    rows = [
        (*record[:3], *(round(x * k, PLACES) for x, k in zip(record[3:], scales, strict=True)))
        for record in records
    ]
    dated = dating(sheet, top, hints)
    if unknown:
        dated.notes.append(
            f"{sheet.file}: not loaded, as the country is unknown: {', '.join(unknown)}."
        )
    if without_figures := [name for code, name in seen.items() if code not in by_code]:
        dated.notes.append(
            f"{sheet.file}: not loaded, as the rating or the spread is missing: "
            f"{', '.join(without_figures)}."
        )
    if regions:
        dated.notes.append(
            Skipped(f"{sheet.file}: skipped, as they are not countries: {', '.join(regions)}.")
        )
    shared = {"country_tax_pct": math.nan, "mature_premium_pct": _mature_premium(sheet, top)}
    frame = pd.DataFrame([(*row, *shared.values()) for row in rows], columns=[*COLUMNS, *shared])
    return as_parsed("country_spreads", "country spreads", frame, dated)


def _mature_premium(sheet: Sheet, top: int) -> float:
    """Return the mature market premium labelled above the table; old editions give NaN."""
    for row in range(top):
        label = text(cell_at(sheet, row, 0)).lower()
        if "mature" in label and len(label) < LONGEST_LABEL:
            values = (_per_cent(cell) for cell in sheet.rows[row][1:])
            return next((value for value in values if 1 < value < 15), math.nan)
    return math.nan


def add_tax_rates(parsed: Parsed, sheets: Iterable[Sheet]) -> None:
    """Add each country's tax rate to `parsed` from the workbook's tax rate sheet.

    Only the first two columns are read, because the others are Damodaran's workings.
    """
    for sheet in (sheet for sheet in sheets if sheet.name.strip().lower() == TAX_SHEET):
        if [heading(cell_at(sheet, 0, column)) for column in (0, 1)] != ["country", "tax_rate"]:
            parsed.notes.append(
                f"{sheet.where}: not loaded, as it does not start with Country and Tax Rate."
            )
            return
        rates: dict[str | None, float] = {}
        for row in range(1, len(sheet.rows)):
            if 0 <= (rate := _per_cent(cell_at(sheet, row, 1))) < 100:
                rates.setdefault(alpha_2(text(cell_at(sheet, row, 0))), rate)
        countries = parsed.frame["country"].tolist()
        parsed.frame["country_tax_pct"] = [rates.get(code, math.nan) for code in countries]


def _per_cent(cell: Cell) -> float:
    """Convert a fraction, or text with a per cent sign, to per cent; non-numbers give NaN."""
    try:
        value = number(cell)
    except ValueError:
        return math.nan
    return round(value if "%" in str(cell) else 100 * value, PLACES)


def _per_cent_factor(sheet: Sheet, values: list[float]) -> float:
    """Return the factor that converts the spreads to per cent.

    Most editions hold fractions, but those of 2011 and 2012 hold basis points.
    """
    known = sorted(value for value in values if not math.isnan(value))
    middle = known[len(known) // 2] if known else 0
    if not known or (known[0] > -0.05 and middle < 0.2 and known[-1] < 5):
        return 100
    if known[0] >= 0 and middle >= 20 and known[-1] <= 10_000:
        return 0.01
    raise BadInput(
        f"{sheet.where}: spreads from {known[0]:g} to {known[-1]:g} are neither fractions "
        "nor basis points."
    )
