"""A file reads the same after a spreadsheet has saved it in another dialect."""

import csv
import re

import pytest

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.damodaran.editions import Hints
from sources.prices.reader import read_price_file
from sources.recognise import parse
from tests.sources.accounts.exports import LOANS_IN_THOUSANDS, REGISTERS
from tests.sources.prices.downloads import PRICE_FILES
from tests.sources.rates.downloads import RATE_FILES
from tests.sources.saving import as_text
from tests.support import xlsx

SERIES = "date,value\n" + "".join(f"2024-03-{day:02},{day / 8}\n" for day in range(4, 16))
FILES = (
    {"series.csv": SERIES}
    | PRICE_FILES
    | RATE_FILES
    | REGISTERS
    | {"loans_in_thousands.csv": LOANS_IN_THOUSANDS}
)


def with_decimal_commas(table):
    return [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in table]


def with_days_spelt(table, spelling):
    return [[re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", spelling, cell) for cell in row] for row in table]


def as_windows_text(table, separator=","):
    return as_text(table, separator).replace("\n", "\r\n")


SAVED_AGAIN = {
    "utf-16 with tabs": lambda table: as_windows_text(table, "\t").encode("utf-16"),
    "german excel": lambda table: as_windows_text(
        with_days_spelt(with_decimal_commas(table), r"\3.\2.\1"), ";"
    ).encode("cp1252"),
    "slashes and a mark": lambda table: as_windows_text(with_days_spelt(table, r"\1/\2/\3")).encode(
        "utf-8-sig"
    ),
    "a workbook": lambda table: xlsx({"Sheet1": table}),
}


def read(name, body):
    if name in PRICE_FILES:
        return [(s.name, s.to_dict()) for s in read_price_file("a.csv", body).series]
    if name == "series.csv":
        return parse("a.csv", body, Hints(series="my_pct")).frame.to_dict()
    if name in RATE_FILES:
        return parse("a.csv", body).frame.to_dict()
    return (read_register if name in REGISTERS else read_loans)("a.csv", body)[0].to_csv()


@pytest.mark.parametrize("how", SAVED_AGAIN)
@pytest.mark.parametrize(
    "name",
    [
        "bloomberg.csv",
        "bloomberg_blanks.csv",
        "long_table.csv",
        "midnight_in_utc.csv",
        "no_date_heading.csv",
        "yfinance_by_ticker.csv",
        "yfinance_flattened.csv",
        "eurostat.tsv",
        "fred_side_by_side.csv",
        "sdmx_deleted_row.csv",
        "sdw_status_column.csv",
        "life_in_months.csv",
        "loans_in_thousands.csv",
        "other_headings.csv",
        "series.csv",
    ],
)
def test_a_file_that_is_saved_again_reads_as_the_clean_one(name, how):
    lines = FILES[name].splitlines()
    table = list(csv.reader(lines, delimiter="\t" if name.endswith(".tsv") else ","))
    assert read(name, SAVED_AGAIN[how](table)) == read(name, FILES[name].encode())
