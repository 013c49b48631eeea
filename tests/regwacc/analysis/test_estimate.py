"""Estimates for any country and industry, by arithmetic on the made-up publishers' figures."""

import shutil
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import regwacc
from tests.publisher import COUNTRIES, INDUSTRIES
from tests.support import answer, cli, column, rows, write
from warehouse.database import writing

FIGURES = (
    "tax_pct",
    "gearing_pct",
    "equity_beta",
    "cost_of_equity_pct",
    "cost_of_debt_pct",
    "wacc_pct",
)
ESTONIA = "--country", "ee", "--industry", "utility (water)", "--region", "europe"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        # The beta is 0.7 / 2.125 × 2.2, equity costs 2.1 + 4.9 β, and debt 2.1 + 0.6 + 1.1.
        (ESTONIA, [20, 60, 0.725, 5.65, 3.80, 4.08]),
        # The beta is 0.8 / 1.75 × 1.66, equity costs 2.1 + 7 β, and debt 2.1 + 2 + 1.1.
        (("--country", "Brazil", "--industry", "POWER"), [34, 50, 0.759, 7.41, 5.20, 5.42]),
    ],
)
def test_an_estimate_gives_each_step_and_names_its_edition(made_up_home, options, expected):
    found = answer("estimate", 2026, *options)
    assert [found["rows"][0][name] for name in FIGURES] == pytest.approx(expected, abs=0.005)
    notes = " ".join(found["notes"])
    assert all(x in notes for x in ("edition of 2026-01", "--set tax_pct", "no regulator's rate"))


def test_the_grid_has_every_pair_with_the_figures_of_a_single_estimate(made_up_home):
    grid = regwacc.estimate_wacc("all", "all", 2026).records()
    pairs = {(row["country"], row["industry"]) for row in grid}
    assert len(grid) == len(pairs) == len(COUNTRIES) * len(INDUSTRIES)
    for row in grid:
        assert regwacc.estimate_wacc(row["country"], row["industry"], 2026).records() == [row]


def test_a_pair_with_a_missing_input_does_not_stop_the_rest(made_up_home):
    found = answer("estimate", 2026, "--country", "AQ", "--country", "BR", "--industry", "Power")
    assert (column(found, "status"), column(found, "wacc_pct")) == (
        ["missing", "final"],
        [None, 5.42],
    )
    assert "of AQ" in " ".join(found["notes"])


def test_an_unknown_name_gets_the_nearest(made_up_home):
    assert (
        "Estonia" in cli("estimate", "--country", "Estona", "--industry", "Power", status=2).stderr
    )
    assert (
        "Utility (Water)"
        in cli("estimate", "--country", "EE", "--industry", "water", status=2).stderr
    )


def test_with_no_data_it_says_to_refresh():
    assert "regwacc refresh" in cli("estimate", *ESTONIA, status=1).stderr
    assert "--country" in cli("show", 2026, "--method", "estimate", status=1).stdout


def test_it_is_a_method_like_any_other(made_up_home):
    changed = cli("methods", "estimate").stdout.replace('"Baa2"', '"B2"')
    found = answer("estimate", 2026, *ESTONIA, "--method", write("mine.toml", changed))
    assert column(found, "debt_premium_pct") == [3]
    write(
        "ee.toml",
        'extends = "estimate"\n'
        'open = { country = "EE", industry = "Utility (Water)", region = "Europe" }',
    )
    assert column(answer("show", 2026, "--method", "ee.toml"), "wacc_pct") == [4.08]
    assert "ctryprem" in cli("explain", 2026, "industry", "--method", "estimate", *ESTONIA).stdout
    for name in "e.xlsx", "e.html":
        cli("estimate", 2026, *ESTONIA, "-o", name)
    assert ("WACC, %", 4.08) in openpyxl.load_workbook("e.xlsx", data_only=True).active.values
    assert "no regulator&#39;s rate" in Path("e.html").read_text("utf-8")
    assert rows(
        "SELECT tax_pct FROM country_tax_rates WHERE country = 'BR' AND year(edition) = 2026"
    ) == [(34,)]
    assert rows("SELECT mature_premium_pct FROM mature_premiums WHERE year(edition) = 2026") == [
        (4,)
    ]


def test_the_made_up_publishers_grid_by_arithmetic(made_up_home):
    found = answer("estimate", 2026, "--country", "all", "--industry", "all")["rows"]
    expected = []
    for _, spread, premium, tax in (
        COUNTRIES[n] for n in ("Belgium", "Brazil", "Germany", "Estonia")
    ):
        for beta, ratio in (INDUSTRIES[name] for name in sorted(INDUSTRIES)):
            relevered = beta / (1 + 0.75 * ratio) * (1 + (1 - tax) * ratio)
            equity, debt = 2.1 + relevered * 100 * (0.04 + premium), 2.1 + 100 * (spread + 0.011)
            expected.append((equity + ratio * debt * (1 - tax)) / (1 + ratio))
    assert [row["wacc_pct"] for row in found] == pytest.approx(expected, abs=0.0051)


def test_a_home_of_format_1_gets_tax_rates_and_premiums_from_its_archive(made_up_home):
    """As the first release left it: no journal, and neither column read."""
    with writing() as connection:
        connection.execute(
            "UPDATE country_spread_revisions SET country_tax_pct = NULL, mature_premium_pct = NULL"
        )
        connection.execute("DELETE FROM journal_copies")
    shutil.rmtree(made_up_home / "raw/journal")
    with writing():  # which takes the loads over, as from that release
        pass
    assert rows("FROM country_tax_rates") == []
    (row,) = answer("estimate", 2026, "--country", "BR", "--industry", "Power")["rows"]
    assert (row["tax_pct"], row["market_premium_pct"]) == (34, 4)


def test_the_grid_rounds_a_given_cost_of_debt_as_a_single_pair_does(made_up_home):
    method = write(
        "given.toml",
        """extends = "estimate"
        [inputs]
        debt_base_pct = false
        debt_premium_pct = false
        cost_of_debt_pct = { rule = "sum", of = [4.175048888, "default_spread_pct"] }
        """,
    )
    grid = regwacc.estimate_wacc("all", "all", 2026, method=method).records()
    assert {row["cost_of_debt_pct"] for row in grid if row["country"] == "BR"} == {Decimal("6.18")}
    for row in grid:
        one = regwacc.estimate_wacc(row["country"], row["industry"], 2026, method=method)
        assert one.records() == [row]
