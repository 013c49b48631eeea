"""`import --as` takes any table of dates and values, and says what it took it to be."""

import random
from datetime import date

import pytest

from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.recognise import parse
from tests.sources.saving import DATE_SPELLINGS, saved_at_random
from tests.support import answer, cli, column, import_as, weekdays, write, xlsx

MONTHS = {"2020-01": 1.5, "2020-02": 2.5}
QUARTERS = {"2020-Q1": 1.5, "2020-Q2": 2.5, "2020-Q3": 3.5}
DAYS = {"2020-01-30": 1.5, "2020-01-31": 2.5}


def read(content, name="x_pct", frequency="", **columns):
    body = content.encode() if isinstance(content, str) else content
    return parse(
        "f.csv", body, Hints(columns=tuple(columns.items()), series=name, frequency=frequency)
    )


def values(parsed):
    return dict(parsed.frame[["period", "value"]].to_numpy())


@pytest.mark.parametrize(
    ("text", "frequency", "expected"),
    [
        ("Year,Month,Euribor 6m\n2020,1,1.5\n2020,2,2.5\n", "monthly", MONTHS),
        ("Jahr;Monat;Zins\n2020;Januar;1,5\n2020;Februar;2,5\n", "monthly", MONTHS),
        ("date,status,Rate (per cent)\n2020-01-31,ok,1.5\n2020-02-29,ok,2.5\n", "monthly", MONTHS),
        ('"Date","Yield"\n"29 Feb 20","2.5"\n"31 Jan 20","1.5"\n', "monthly", MONTHS),
        ("Month,Spread (bp)\n2020-01,150\n2020-02,250\n", "monthly", MONTHS),
        ("Year,Month,x\n2020.0,1.0,1.5\n2020.0,2.0,2.5\n", "monthly", MONTHS),
        ("date,x,Unit\n2020-01,150,bp\n2020-02,250,bp\n", "monthly", MONTHS),
        ("Spread in basis points\n\nDate,x\n2020-01,150\n2020-02,250\n", "monthly", MONTHS),
        ("2020-01,1.5\n2020-02,2.5\n", "monthly", MONTHS),
        ("DATE,X\n2020-01-01,1.5\n2020-04-01,2.5\n2020-07-01,3.5\n", "quarterly", QUARTERS),
        ("year,quarter,x\n2020,Q1,1.5\n2020,Q2,2.5\n2020,3,3.5\n", "quarterly", QUARTERS),
        ("Year,Rate\n2020,1.5\n2021,2.5\n", "yearly", {"2020-01": 1.5, "2021-01": 2.5}),
        (
            ",K,K_FLAGS\nDecimals,2,\n2020-01-30,1.5,\n2020-01-31,2.5,\n2020-02-01,.,None\n",
            "daily",
            DAYS,
        ),
        (
            "KEY,TIME_PERIOD,OBS_VALUE,DECIMALS\nA,2020-01-30,1.5,2\nA,2020-01-31,2.5,2\n",
            "daily",
            DAYS,
        ),
    ],
)
def test_a_table_of_dates_and_values_is_read(text, frequency, expected):
    parsed = read(text)
    assert values(parsed) == expected
    assert f"the {frequency} series x_pct" in parsed.taken_as and "per cent" in parsed.taken_as


def test_cells_that_are_shown_as_per_cent_are_per_cent():
    table = [["Date", "Rate"], [date(2020, 1, 31), 0.015], [date(2020, 2, 29), 0.025]]
    assert values(read(xlsx({"Rates": table}, "0.00%"))) == MONTHS


@pytest.mark.parametrize(
    ("text", "message", "columns"),
    [
        (
            "date,a,b\n2020-01,9,1.5\n2020-02,9,2.5\n",
            'several columns hold values: #2 "a", #3 "b"',
            {"value": "b"},
        ),
        (
            "from,x,to\n2019-12,1.5,2020-01\n2020-01,2.5,2020-02\n",
            "each hold dates",
            {"date": "to"},
        ),
        ("a,b,c\nx,20,1.5\nx,21,2.5\n", "no column of dates", None),
        (
            "date,x\n2020-01-02,1\n2020-01-02,2\n2020-01-03,2\n",
            "line 3: x_pct already has another",
            None,
        ),
        ("date,x\n2020-01,1\n2020-02,oops\n2020-03,2\n", 'line 3: x "oops" is not a number', None),
        (
            "date,x\n2020-01,#REF!\n2020-02,1\n2020-03,2\n",
            "line 2: x holds the error #REF!",
            None,
        ),
        ("date,Rate (‰)\n2020-01,15\n2020-02,25\n", "Give the values in per cent", None),
        ("date,x,u\n2020-01,150,bp\n2020-02,2.5,%\n", "all in one unit", None),
        ("Year,x\n2008/09,1\n2009/10,2\n", "financial years", None),
        ("date,x\n2020-06,1\n2020-12,2\n2021-06,2\n", "half-yearly", None),
        ("Year,Month,x\n2020,1,1\n2020,13,2\n", 'line 3: "2020 13" is not a date', None),
    ],
)
def test_an_ambiguous_or_bad_table_is_refused_with_its_cause(text, message, columns):
    with pytest.raises(BadInput, match=message):
        read(text)
    assert columns is None or values(read(text, **columns)) == MONTHS


@pytest.mark.parametrize("seed", range(12))
def test_a_file_saved_in_another_way_gives_the_same_series(seed):
    draw, expected = random.Random(seed), weekdays(2020, 2020, lambda day: day.day / 4)
    spell = draw.choice(DATE_SPELLINGS)
    table = [
        ["Datum", "Rendite"],
        *([spell(date.fromisoformat(d)), x] for d, x in expected.items()),
    ]
    assert values(read(saved_at_random({"Data": table}, draw)[1])) == expected


def test_a_series_in_fractions_or_with_a_value_in_basis_points_is_warned_of():
    assert "looks like a fraction" in read("date,x\n2020-01,0.015\n2020-02,0.025\n").doubts[0]
    assert "2020-02: 250 looks like basis" in read("date,x\n2020-01,1.5\n2020-02,250\n").doubts[0]
    assert read("date,x\n2020-01,0.015\n2020-02,0.25\n").doubts == []


def test_one_file_gives_two_series_which_survive_a_rebuild(home):
    file = write("both.csv", "date,a,b\n2020-01,9,1.5\n2020-02,8,2.5\n")
    for name in "ab":
        cli("import", file, "--as", name.upper(), "--column", f"value={name}")
    cli("withdraw", 1)
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    assert [column(answer("series", name), "value") for name in "ab"] == [[], [1.5, 2.5]]


@pytest.mark.parametrize("name", ["ecb.yield_pct.de", "OECD.mine"])
def test_a_publishers_name_is_refused(name):
    assert "is that publisher's" in import_as(name, MONTHS, status=2).stderr


def test_a_marker_for_a_missing_value_and_an_unconverted_unit_are_warned_of():
    assert "missing value" in read("date,x\n2020-01,2\n2020-02,-99.99\n").doubts[0]
    assert "not converted" in read("date,x (bp)\n2020-01,60\n2020-02,70\n", "spread").warnings[0]


def test_a_correction_of_a_yearly_series_does_not_become_a_month():
    import_as("x_pct", {2022: 3, 2023: 4, 2024: 5})
    assert "--frequency yearly" in import_as("x_pct", {"2024-12-31": 6}, status=2).stderr
    import_as("x_pct", {"2024-12-31": 6}, "--frequency", "yearly")
    assert column(answer("series", "x_pct"), "value") == [3, 4, 6]
