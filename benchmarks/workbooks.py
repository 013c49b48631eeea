"""Make up Damodaran's workbooks, in his layouts and sizes.

All are written as xlsx, although most of his are xls, which none of our dependencies can write.
"""

import io
import random
from collections.abc import Mapping, Sequence
from datetime import datetime

import pycountry
import xlsxwriter

from benchmarks.rates import EU, OUTSIDE_THE_EU
from regwacc.market.ratings import SCALE
from sources.damodaran.rating_spreads import MOODYS

Rows = Sequence[Sequence[object]]

INDUSTRIES = ["Power", "Utility (Water)", *(f"Industry {number}" for number in range(3, 95))]
COUNTRIES = 157
CORPORATE_GRADES = [
    "D", "C", "CC", "CCC", "B-", "B", "B+", "BB", "BB+", "BBB", "A-", "A", "A+", "AA", "AAA",
]  # fmt: skip
# The rows and columns of the sheets between his table of countries and his tax rates.
WORKING_SHEETS = [
    (1319, 6), (12, 5), (198, 12), (158, 9), (158, 5), (162, 2), (91, 7), (158, 6), (32, 7),
    (266, 5), (161, 13),
]  # fmt: skip


def betas(region: str, year: int) -> bytes:
    """Return a January edition of the betas of 94 industries."""
    draw, tax = random.Random(f"{region} {year}"), 0.25
    rows: list[Sequence[object]] = [
        ["Date updated:", datetime(year, 1, 5)],
        ["Created by:", "Nobody: the figures are made up"],
        ["What is this data?", "Betas", region],
        *_prose(4),
        ["Do you want to use marginal or effective tax rates?", "Marginal"],
        ["If marginal tax rate, enter the marginal tax rate to use", tax],
        [
            "Industry Name", "Number of firms", "Beta", "D/E Ratio", "Effective Tax rate",
            "Unlevered beta", "Cash/Firm value", "Unlevered beta corrected for cash",
            *(f"Other measure {number}" for number in range(8)),
        ],
    ]  # fmt: skip
    for industry in [*INDUSTRIES, "Total Market"]:
        unlevered, debt_to_equity = draw.uniform(0.4, 1.1), draw.uniform(0.1, 1)
        levered, cash = unlevered * (1 + (1 - tax) * debt_to_equity), draw.uniform(0, 0.1)
        figures = levered, debt_to_equity, draw.uniform(0, tax), unlevered, cash
        unused = (draw.random() for _ in range(8))
        rows.append([industry, draw.randint(5, 300), *figures, unlevered / (1 - cash), *unused])
    return _workbook({"Explanation": _prose(13), "Industry Averages": rows, "Inputs": _prose(2)})


def country_spreads(year: int) -> bytes:
    """Return a January edition of 157 countries' spreads and tax rates, with 18 sheets in all."""
    draw, premium = random.Random(f"countries {year}"), 0.045
    every_code = sorted(country.alpha_2 for country in pycountry.countries)
    codes = list(dict.fromkeys([*EU, *OUTSIDE_THE_EU, *every_code]))[:COUNTRIES]
    rows: list[Sequence[object]] = [
        ["Made-up country risk premiums"],
        ["Date of update:", datetime(year, 1, 1)],
        ["Risk premium for a mature equity market", premium],
        *_prose(4),
        [
            "Country", "Region", "Moody's rating", "Rating-based Default Spread",
            "Total Equity Risk Premium", "Country Risk Premium", "Sovereign CDS",
            "Total Equity Risk Premium2", "Country Risk Premium3",
        ],
    ]  # fmt: skip
    taxes: list[Sequence[object]] = [["Country", "Tax Rate"]]
    for code in codes:
        name = pycountry.countries.lookup(code).name
        notch = draw.randrange(8 if code in EU else 19)  # so that each EU country has peers
        spread, cds = 0.003 * notch, draw.uniform(0.002, 0.04)
        by_rating = spread, premium + 1.5 * spread, 1.5 * spread
        rows.append([name, "Somewhere", SCALE[notch], *by_rating, cds, premium + cds, cds])
        taxes.append([name, draw.randint(10, 35) / 100, *(draw.random() for _ in range(6))])
    return _workbook(
        {
            "Explanation": _prose(42),
            "Summary": _prose(8),
            "Country Lookup": _prose(31),
            "ERPs by country": rows,
            **{f"Workings {n}": _numbers(draw, *size) for n, size in enumerate(WORKING_SHEETS)},
            "Country Tax Rates": taxes,
            "Risk scores": _numbers(draw, 182, 9),
            "Update sequence": _prose(9),
        }
    )


def rating_spreads(year: int) -> bytes:
    """Return the corporate spreads of 15 ratings. Like his, the workbook has no date inside."""
    draw = random.Random(f"ratings {year}")
    table = [
        [step / 2, (step + 1) / 2, f"{MOODYS[grade]}/{grade}", draw.uniform(0.18, 0.2) / 1.3**step]
        for step, grade in enumerate(CORPORATE_GRADES)
    ]
    headings = [">", "≤ to", "Rating is", "Spread is"]
    return _workbook(
        {
            "Ratings": [*_prose(17), headings, *table, [], *_prose(2), headings, *table],
            "Operating Leases": _numbers(draw, 40, 2),
            **{f"Sheet{number}": [] for number in range(4, 17)},
        }
    )


def _prose(lines: int) -> Rows:
    return [[f"This is line {number} of a made-up explanation."] for number in range(lines)]


def _numbers(draw: random.Random, rows: int, columns: int) -> Rows:
    return [[f"Row {row}", *(draw.random() for _ in range(columns - 1))] for row in range(rows)]


def _workbook(sheets: Mapping[str, Rows]) -> bytes:
    file = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(file, options) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})  # so that the bytes never vary
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return file.getvalue()
