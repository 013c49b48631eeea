"""A year's or a quarter's yield is never stored as a month's, however short the file."""

from datetime import date

import pytest

from sources.errors import BadInput
from sources.recognise import parse
from tests.support import xlsx

FRED = "observation_date,IRLTLT01DEM156N\n"
OWN = "series,period,value"
JANUARIES = "yield_pct.de,2023-01-01,2.43{0}\nyield_pct.de,2024-01-01,2.32{0}\n"
QUARTERS = "".join(f"yield_pct.de,2023-{month:02},2.5{{0}}\n" for month in (3, 6, 9, 12))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FRED + "2022-01-01,1.14\n2023-01-01,2.43\n", "yearly"),
        (FRED + "2023-01-01,2.43\n2024-01-01,\n", "yearly"),
        (FRED + "2023-01-01,2.31\n2023-04-01,2.36\n", "quarterly"),
        (FRED + "2023-01-01,2.43\n", "a year's or a quarter's"),
        (f"{OWN},frequency\n" + JANUARIES.format(",Annual"), "yearly"),
        (f"{OWN},freq\n" + JANUARIES.format(",Q"), "quarterly"),
        (f"{OWN},source\n" + JANUARIES.format(",ECB annual average"), "yearly"),
        (f"Annual averages\n{OWN}\n" + JANUARIES.format(""), "yearly"),
        (f"{OWN}\n" + QUARTERS.format(""), "quarterly"),
    ],
)
def test_a_yearly_or_quarterly_yield_is_refused_by_name(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse("a.csv", text.encode())


@pytest.mark.parametrize(
    ("text", "months"),
    [
        (FRED + "2022-01,1.14\n2023-01,2.43\n", 2),
        (FRED + "2023-05-01,2.34\n", 1),
        (f"{OWN},source\n" + JANUARIES.format(",Annual report"), 2),
        (f"{OWN},frequency\n" + QUARTERS.format(",monthly"), 4),
        (f"Annual rates\n{OWN}\nyield_pct.de,2023-01,2.19\nyield_pct.de,2023-02,2.37\n", 2),
    ],
)
def test_single_months_are_months(text, months):
    assert len(parse("a.csv", text.encode()).frame) == months


def test_a_sheet_that_is_called_monthly_may_hold_one_january():
    rows = [FRED.strip().split(","), [date(2023, 1, 1), 2.19]]
    assert parse("a.xlsx", xlsx({"Monthly": rows})).frame["rate_pct"].tolist() == [2.19]


def test_eurostats_spreadsheet_is_refused_with_the_download_to_take():
    rows = [["Data extracted on 12/11/2025 from [ESTAT]"], ["TIME", "2023-01"], ["Germany", 2.19]]
    with pytest.raises(BadInput, match="Eurostat as SDMX-CSV or TSV"):
        parse("a.xlsx", xlsx({"Sheet 1": rows}))
