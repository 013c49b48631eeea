"""Parse Damodaran's betas by industry."""

import math
import re
from typing import Any

import pandas as pd

from sources.damodaran.columns import cell_at, find_column, need_column, value_at
from sources.damodaran.editions import Hints, as_parsed, dating
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed
from sources.tables.sheets import Sheet
from sources.tables.table import find_header, heading, text

REGIONS = {
    "europe": "Europe", "global": "Global", "emerg": "Emerging", "japan": "Japan",
    "china": "China", "india": "India", r"aus|rest": "Australia, NZ and Canada",
    r"\bus\b|united states|^betas": "US",
}  # fmt: skip
MISSPELT = {"Heathcare Information and Technology": "Healthcare Information and Technology"}
TOTAL = re.compile(r"(grand )?total|(\w*tal )?market\b", re.I)  # one edition has "Tiotal Market"
COLUMNS = [
    "industry", "firms", "levered_beta", "debt_to_equity", "unlevering_tax_pct",
    "published_unlevered_beta", "cash_corrected_beta",
]  # fmt: skip


def header(sheet: Sheet) -> int | None:
    """Return the index of the beta table's header row, or None if the sheet has none."""
    return find_header(
        sheet, lambda n: {"industry_name", "industry"} & set(n) and "number_of_firms" in n
    )


def read(sheet: Sheet, top: int, hints: Hints) -> Parsed:
    """Parse the beta table whose header is in row `top`."""
    name = need_column(sheet, top, "industry(_name)?", "Industry Name")
    firms = need_column(sheet, top, "number_of_firms", "Number of firms")
    gearing = need_column(sheet, top, "(market_)?d_e(_ratio)?", "D/E Ratio")
    published = need_column(sheet, top, "unlevered_beta", "Unlevered beta")
    levered = need_column(sheet, top, "(average_|levered_)?beta", "Beta")
    tax = need_column(sheet, top, "(effective_)?tax_rate", "Tax rate")
    cash = find_column(sheet, top, "unlevered_beta_corrected_for_cash")
    marginal = _marginal_tax(sheet, top)
    rows = []
    for row in range(top + 1, len(sheet.rows)):
        industry = text(cell_at(sheet, row, name))
        if not industry or TOTAL.match(industry):
            continue
        count, beta, ratio, tax_rate, unlevered, corrected = (
            value_at(sheet, row, column)
            for column in (firms, levered, gearing, tax, published, cash)
        )
        tax_pct = 100 * (tax_rate if marginal is None else marginal)
        if not math.isnan(beta + ratio + tax_pct):
            numbers = (
                round(x, PLACES) for x in (count, beta, ratio, tax_pct, unlevered, corrected)
            )
            rows.append((MISSPELT.get(industry, industry), *numbers))
    dated = dating(sheet, top, hints)
    dated.notes.extend(_check(sheet, rows))
    region = _region(sheet, top, hints)
    frame = pd.DataFrame([(*row, region) for row in rows], columns=[*COLUMNS, "region"])
    return as_parsed("betas", f"{region} betas", frame, dated)


def _marginal_tax(sheet: Sheet, top: int) -> float | None:
    """Return the marginal tax rate above the table, or None if the sheet is not set to it."""

    def answer(question: str) -> tuple[int, int] | None:
        for index, row in enumerate(sheet.rows[:top]):
            filled = [column for column, cell in enumerate(row) if text(cell)]
            if len(filled) > 1 and question in heading(row[filled[0]]):
                return index, filled[1]
        return None

    switch = answer("marginal_or_effective")
    if switch is None or heading(cell_at(sheet, *switch)) != "marginal":
        return None
    if (rate := answer("enter_the_marginal")) is None:
        raise BadInput(f"{sheet.where}: set to the marginal tax rate, but that rate is not there.")
    return value_at(sheet, *rate)


def _region(sheet: Sheet, top: int, hints: Hints) -> str:
    labelled = [row for row in sheet.rows[:top] if "what_is_this_data" in map(heading, row)]
    stated = [cell for row in labelled for cell in map(text, row) if cell][2:3]
    for label in [*stated, hints.origin.rsplit("/", 1)[-1]]:
        for pattern, region in REGIONS.items():
            if re.search(pattern, label, re.I):
                return region
        if label in stated:
            return label
    raise BadInput(
        f"{sheet.where}: it names no region. Give the file its name on Damodaran's site, "
        "such as betaEurope11.xls."
    )


def _check(sheet: Sheet, rows: list[tuple[Any, ...]]) -> list[str]:
    """Validate the rows against our unlevering formula and return notes on small differences.

    Implausible values, duplicate industries and large differences raise BadInput.
    """
    if not rows:
        raise BadInput(f"{sheet.where}: there are no industries under the header.")
    gaps: dict[str, float] = {}
    seen: set[str] = set()
    for row in rows:
        industry, _, beta, ratio, tax_pct, published, _ = row
        if not (-5 < beta < 20 and ratio >= 0 and 0 <= tax_pct <= 100):
            raise BadInput(
                f"{sheet.where}: {industry} has beta {beta:g}, D/E {ratio:g} and a tax rate of "
                f"{tax_pct:g} %, which is not plausible."
            )
        if industry in seen:
            raise BadInput(f"{sheet.where}: {industry} appears twice.")
        seen.add(industry)
        if not math.isnan(published):
            gaps[industry] = abs(beta / (1 + (1 - tax_pct / 100) * ratio) - published)
    worst = max(gaps, key=gaps.__getitem__, default=None)
    if worst is None or gaps[worst] <= 1e-6:
        return []
    message = (
        f"{sheet.where}: our unlevered beta differs from the file's by {gaps[worst]:.4f} for "
        f"{worst}"
    )
    if gaps[worst] > 0.02:
        raise BadInput(f"{message}, so the columns do not mean what we take them to.")
    return [f"{message}; were the figures rounded when the file was saved?"]
