"""A user's own figures are checked, converted to per cent and read from a filled template."""

import csv
import random
from pathlib import Path

import openpyxl
import pytest

from sources.errors import BadInput
from sources.own_figures.long import read, read_if_clean
from sources.recognise import parse
from tests.sources.saving import as_text
from tests.support import answer, cli, own_csv, rows, write, xlsx


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x.debt_premium_pct,2020,0.0118,", "fraction"),
        ("x.asset_beta,2020,35,", "plausible beta"),
        ("x,2020,1,41", "decimal comma"),
        ("x,2020,1,\nX,2020-01,2,", "another value"),
        ("x,,1,", "period is empty"),
    ],
)
def test_refuses_implausible_own_figures(row, cause):
    with pytest.raises(BadInput, match=cause):
        parse("own.csv", f"series,period,value,source\n{row}\n".encode())


def test_own_figures_in_basis_points_become_per_cent():
    cli("import", write("a.csv", "series,period,value (bp)\ndefault_spread_pct.ee,2020-01,79\n"))
    assert rows("SELECT value FROM own_figures") == [(0.79,)]


@pytest.mark.parametrize("name", ["missing.csv", "missing.xlsx"])
def test_a_filled_template_supplies_what_a_set_is_missing(name):
    rule = '{ rule = "series", series = "%s", year = 0 }'
    inputs = f"debt_premium_pct = {rule % 'my_premium_pct'}\nasset_beta = {rule % 'my_beta'}"
    method = write("my.toml", f'extends = "ee-2019"\n[inputs]\n{inputs}\n')
    assert "--template FILE" in str(answer("show", 2020, "--method", method, status=1)["notes"])
    cli("status", "--year", 2020, "--method", method, "--template", name)
    if name.endswith(".csv"):
        table = list(csv.reader(Path(name).read_text().splitlines()))
    else:
        table = [list(row) for row in openpyxl.load_workbook(name).active.values]
    assert [row[:2] for row in table[1:]] == [["my_beta", "2020-01"], ["my_premium_pct", "2020-01"]]
    by_series = {row[0]: row for row in table}
    by_series["my_premium_pct"][table[0].index("value")] = 1.25
    write(name, as_text(table) if name.endswith(".csv") else xlsx({"Own figures": table}))
    cli("import", name)
    assert rows("SELECT series, value FROM own_figures") == [("my_premium_pct", 1.25)]
    options = "--year", 2020, "--method", method, "--template", name
    assert "with values in it" in cli("status", *options, status=2).stderr


def test_several_days_in_a_month_make_a_series_daily():
    days = [("a", "2020-01-30", 1), ("a", "2020-01-31", 1), ("a", "2020-02-03", 2)]
    others = [("b", "2020-01-31", 3), ("b", "2020-02-29", 4), ("c", 2020, 5), ("d", "2020-Q2", 6)]
    assert "taken as daily: a." in cli("import", write("a.csv", own_csv(*days, *others))).stderr
    assert rows(
        "SELECT series, frequency, min(period_start)::VARCHAR, count(*) FROM observations "
        "GROUP BY ALL ORDER BY 1"
    ) == [
        ("a", "daily", "2020-01-30", 3),
        ("b", "monthly", "2020-01-01", 2),
        ("c", "yearly", "2020-01-01", 1),
        ("d", "quarterly", "2020-04-01", 1),
    ]
    assert rows("SELECT period FROM own_figures WHERE series = 'c'") == [("2020-01",)]
    one_day = write("b.csv", own_csv(("a", "2020-02-04", 3)))
    assert "Give --frequency daily" in cli("import", one_day, status=2).stderr
    cli("import", one_day, "--frequency", "daily")
    assert answer("series", "a")["rows"][-1]["period"] == "2020-02-04"


def outcome(read, body):
    try:
        parsed = read("f.csv", body)
    except BadInput:
        return None
    return parsed and (
        parsed.table.to_numpy().tolist(),
        parsed.taken_as,
        parsed.notes,
        parsed.doubts,
    )


def test_the_fast_path_gives_what_the_general_reader_gives():
    draw, taken = random.Random(1), 0
    usual = (
        ["a_pct", "Beta", "007"],
        ["2020", "2020-03", "2021-03-04", "2021-03-05"],
        ["0.05", "1", "2.123456789012345", "-1e-1"],
        ["", "A  b"],
    )
    odd = (
        ["", " a", "na", "total", "yield_pct.de", "series"],
        ["2020-13", "20", "2020-Q1", ""],
        ["", "1_0", "nan", "True", "500", "1,5"],
        ["41", "x,y"],
    )
    for _ in range(200):
        width, end = draw.choice([3, 4]), draw.choice(["\n", "\r\n"])
        lines = [["series", "period", "value", "source"][:width]] + [
            [
                draw.choice(b if draw.random() < 0.05 else a)
                for a, b in zip(usual, odd, strict=True)
            ][:width]
            for _ in range(draw.randint(1, 4))
        ]
        body = (end.join(map(",".join, lines)) + draw.choice(["", end, 2 * end])).encode()
        if fast := outcome(read_if_clean, body):
            assert fast == outcome(read, body), body
            taken += 1
    assert 75 < taken < 200
