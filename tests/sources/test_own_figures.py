"""A user's own figures are checked, converted to per cent and read from a filled template."""

import csv
from pathlib import Path

import openpyxl
import pytest

from sources.errors import BadInput
from sources.recognise import parse
from tests.sources.saving import as_text
from tests.support import answer, cli, rows, write, xlsx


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
