"""A register is read with its own headings and units, and its bad rows are named."""

from datetime import date

import numpy as np
import pytest

from sources.accounts.register import read_register
from sources.errors import BadInput
from tests.sources.accounts.exports import REGISTER_HEADER, REGISTERS
from tests.support import answer, cli, column, write, xlsx


@pytest.mark.parametrize(
    "body",
    [
        REGISTER_HEADER + "Pump,1234.5,2017-06-25,5\n",
        REGISTER_HEADER + 'Pump,"1,234.50",6/25/2017,5\n',
        "Assets;;;\n\nAsset;Cost (EUR);Acquired;Life years\nPump;1.234,50 "
        "€;25.06.2017;5,0\nTotal;1234,5;;\n",
        "ASSET\tCOST\tACQUIRED\tLIFE_YEARS\nPump\t1\xa0234,5\t25 June 2017\t5\n",
        xlsx(
            {
                "R": [
                    [],
                    ["", *REGISTER_HEADER.strip().split(",")],
                    ["", "Pump", 1234.5, date(2017, 6, 25), 5],
                ]
            }
        ),
    ],
    ids=["plain", "american", "german", "tabs", "workbook"],
)
def test_a_register_is_the_same_however_it_was_saved(body):
    frame, _ = read_register("r", body.encode() if isinstance(body, str) else body)
    assert frame[["asset", "cost", "acquired", "life_years"]].to_numpy().tolist() == [
        ["Pump", 1234.5, date(2017, 6, 25), 5]
    ]


def test_an_amount_that_reads_two_ways_is_refused():
    with pytest.raises(BadInput, match=r'line 2: cost "1\.234" may hold a decimal mark or'):
        read_register("r", (REGISTER_HEADER.replace(",", ";") + "Pump;1.234;2017;5\n").encode())


def test_lists_every_bad_row_by_its_line():
    body = 'asset,cost,acquired,life_years,disposed\n"two\nlines",1,2017,5,2017\n\n'
    body += "a,-1,2017,5,\nb,1,2017,0,\nc,1,2017-06-01,5,2016\nd,x,,5,\n"
    with pytest.raises(BadInput) as caught:
        read_register("r.csv", body.encode())
    assert [line.strip()[:22] for line in str(caught.value).splitlines()] == [
        "r.csv: 4 bad rows.",
        "line 5: cost is negati",
        "line 6: life_years is ",
        "line 7: disposed befor",
        'line 8: cost "x" is no',
    ]


@pytest.mark.parametrize("name", REGISTERS)
def test_a_life_of_four_years_is_read_under_any_heading(name):
    found = answer("assets", write(name, REGISTERS[name]), "--wacc", 5)
    a_year = 3600 / 4  # The year of acquisition takes half of it.
    assert column(found, "depreciation")[:3] == [a_year / 2, a_year, a_year]


def test_a_unit_that_we_do_not_know_is_refused_and_not_dropped():
    file = write("a.csv", "asset,cost (lakh),acquired,life_years\nPump,12,2020,5\n")
    assert '"lakh" may be a unit' in cli("assets", file, "--wacc", 5, status=2).stderr


def rate_of_return_pct(years, flows):
    """Find by bisection the rate at which `flows`, due after these `years`, are worth nothing."""
    low, high = 0.0, 1.0
    while high - low > 1e-12:
        middle = (low + high) / 2
        is_too_low = np.sum(flows / (1 + middle) ** years) > 0
        low, high = (middle, high) if is_too_low else (low, middle)
    return 100 * low


@pytest.mark.parametrize("scale", [1, 10**9, 10**12])
def test_rates_of_return_do_not_depend_on_the_size_of_the_amounts(scale):
    assets = [("Mains", 3000, date(2005, 4, 10), 45), ("Meters", 700, date(2011, 9, 20), 15)]
    lines = "".join(f"{name},{cost * scale},{day},{life}\n" for name, cost, day, life in assets)
    found = answer("assets", write("register.csv", REGISTER_HEADER + lines), "--wacc", 5)

    # A year's charge comes in monthly, and is reinvested until the year's end (docs/assets.md).
    reinvested = np.mean(1.05 ** (np.arange(12) / 12))
    payments = []  # Each has its time in whole years, its day and its amount.
    for _, cost, day, life in assets:
        payments.append((day.year, day, -cost))
        depreciation = cost / life * np.array([0.5, *[1] * (life - 1), 0.5])
        charges = depreciation + 0.05 * (cost - depreciation.cumsum())
        for year, charge in enumerate(charges, day.year):
            payments.append((year + 1, date(year, 12, 31), charge * reinvested))
    years, days, flows = map(np.array, zip(*payments, strict=True))
    exact_years = np.array([(day - days[0]).days / 365 for day in days])
    assert found["irr_pct"] == pytest.approx(rate_of_return_pct(years - years[0], flows))
    assert found["xirr_pct"] == pytest.approx(rate_of_return_pct(exact_years, flows))
