"""A download from a publisher's site gives its months, unless it holds no monthly rates."""

import re

import pandas as pd
import pytest

from tests.sources.rates.downloads import FINLAND, GERMANY, RATE_FILES, ecb_portal
from tests.support import answer, cli, rows, write

YIELDS = "SELECT country, strftime(month, '%Y-%m'), yield_pct FROM bond_yields ORDER BY ALL"

GERMAN_ROWS = [("DE", month, rate) for month, rate in GERMANY.items()]
FINNISH_ROWS = [("FI", month, rate) for month, rate in FINLAND.items()]
QUARTERS = [
    (day.date(), f"2021Q{day.quarter}", 2 + day.quarter / 4)
    for day in pd.date_range("2021-01", periods=4, freq="QE")
]
CHANGES = [
    (day.date(), f"{day:%Y%b}", (day.month % 5 - 2) / 8)
    for day in pd.date_range("2021-01", periods=12, freq="ME")
]
YEARS = "".join(f"{year}-01-01,2.{year % 10}\n" for year in range(2011, 2015))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ecb_portal("Quarterly", QUARTERS), "quarterly"),
        ("observation_date,IRLTLT01DEM156N\n" + YEARS, "yearly"),
        (ecb_portal("Period-to-period change", CHANGES), "period-to-period change"),
    ],
    ids=["ecb quarters", "fred years", "ecb changes"],
)
def test_what_is_no_monthly_rate_is_refused_by_name(text, cause):
    assert cause in cli("import", write("a.csv", text), status=2).stderr.lower()
    assert answer("loads")["rows"] == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fred_side_by_side.csv", GERMAN_ROWS + FINNISH_ROWS),
        ("sdmx_deleted_row.csv", [row for row in GERMAN_ROWS if "2021-05" not in row]),
        ("sdw_status_column.csv", GERMAN_ROWS),
        ("sdw_cr_cr_lf.csv", GERMAN_ROWS),
        ("eurostat.tsv", [*GERMAN_ROWS, ("EE", "2021-06", 2.9)]),
    ],
)
def test_an_ordinary_download_gives_its_months(name, expected):
    message = cli("import", write(name, RATE_FILES[name])).stderr
    assert rows(YIELDS) == expected
    assert re.search(f"{name}: taken as monthly .*2021-04 to .*per cent", message)


def test_a_few_single_months_that_a_user_types_are_months():
    cli("import", write("a.csv", "DATE,IRLTLT01DEM156N\n2018-05,1.1\n2019-05,1.2\n2020-05,1.3\n"))
    assert [month for _, month, _ in rows(YIELDS)] == ["2018-05", "2019-05", "2020-05"]
