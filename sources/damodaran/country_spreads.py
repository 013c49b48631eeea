"""Ratings and default spreads by country."""

import math
import re
from typing import Any

import pandas as pd

from sources.countries import alpha_2
from sources.damodaran.columns import cell_at, find_column, need_column, value_at
from sources.damodaran.editions import Hints, as_parsed, dating
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed, PassedOver
from sources.sheets import Sheet
from sources.table import find_header, heading, text

SHEETS = ("erps by country", "country premiums")
EMIRATE = re.compile("abu dhabi|dubai|sharjah|ras al khaim", re.I)  # rated, but no countries
COLUMNS = [
    "country", "country_name", "rating", "default_spread_pct", "country_risk_premium_pct",
    "cds_spread_pct",
]  # fmt: skip


def header(sheet: Sheet) -> int | None:
    """Other sheets of the workbook look alike, so under another name the heading must be exact."""
    if sheet.name.strip().lower() not in SHEETS:
        return find_header(sheet, lambda n: {"country", "rating_based_default_spread"} <= set(n))
    top = find_header(sheet, lambda names: "country" in names)
    if top is None:
        raise BadInput(f'{sheet.where}: no column "Country" in the first rows.')
    return top


def read(sheet: Sheet, top: int, hints: Hints) -> Parsed:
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
    found: dict[str, tuple[Any, ...]] = {}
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
        if not math.isnan(numbers[0]) and found.setdefault(code, record)[2:4] != record[2:4]:
            raise BadInput(f"{sheet.where}: {label} stands twice, with different figures.")
    if not found:
        raise BadInput(f"{sheet.where}: there are no countries under the header.")
    records = list(found.values())
    scales = [_to_per_cent(sheet, [record[i] for record in records]) for i in (3, 4, 5)]
    rows = [
        (*record[:3], *(round(x * k, PLACES) for x, k in zip(record[3:], scales, strict=True)))
        for record in records
    ]
    dated = dating(sheet, top, hints)
    if unknown:
        dated.notes.append(
            f"{sheet.file}: not loaded, as we know no such country: {', '.join(unknown)}."
        )
    if without_figures := [name for code, name in seen.items() if code not in found]:
        dated.notes.append(
            f"{sheet.file}: not loaded, for lack of a rating or a spread: "
            f"{', '.join(without_figures)}."
        )
    if regions:
        dated.notes.append(
            PassedOver(f"{sheet.file}: passed over as no countries: {', '.join(regions)}.")
        )
    frame = pd.DataFrame(rows, columns=COLUMNS)
    return as_parsed("country_spreads", "country spreads", frame, dated)


def _to_per_cent(sheet: Sheet, values: list[float]) -> float:
    """Most editions hold fractions; those of 2011 and 2012 hold basis points."""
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
