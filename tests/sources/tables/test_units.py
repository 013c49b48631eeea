"""Fractions and basis points are told from true rates."""

import pytest

from tests.support import answer, cli, ecb_csv, months, own_csv, rows, write

AUTUMN = [f"2026-{month:02}" for month in (9, 10, 11, 12)]


@pytest.mark.parametrize(
    ("series", "value"),
    [
        ("default_spread_pct.ee", 0.0079),
        ("corporate_spread_pct.a1", 0.0125),
        ("country_risk_premium_pct.ee", 0.0098),
        ("cds_spread_pct.ee", 0.0089),
        ("my.gearing_pct", 0.5),
        ("my.market_premium_pct", 0.055),
    ],
)
def test_a_clear_fraction_in_a_table_is_refused(series, value):
    message = cli("import", write("a.csv", own_csv((series, "2019-01", value))), status=2).stderr
    assert f"line 2: {value} looks like a fraction" in message


@pytest.mark.parametrize("wrong", [0.029, 29])
def test_a_few_doubtful_yields_load_and_so_does_their_correction(wrong):
    message = cli("import", write("a.csv", ecb_csv(dict.fromkeys(AUTUMN, wrong)))).stderr
    assert ("looks like a fraction" in message) == (wrong < 1)
    right = 2.9 if wrong < 1 else 0.29
    cli("import", write("b.csv", ecb_csv(dict.fromkeys(AUTUMN, right))))
    assert rows("SELECT DISTINCT yield_pct FROM bond_yields") == [(right,)]


def test_true_yields_near_zero_correct_ones_that_were_in_basis_points():
    true = {"2016-08": -0.03, "2016-09": 0.04, "2016-10": 0.05}
    cli("import", write("a.csv", ecb_csv({month: 100 * x for month, x in true.items()})))
    cli("import", write("b.csv", ecb_csv(true)))
    assert rows("SELECT max(yield_pct) FROM bond_yields") == [(0.05,)]


def test_a_set_that_uses_a_doubtful_yield_is_warned():
    cli("import", write("a.csv", own_csv(("yield_pct.de", 2026, 0.029))))
    assert "looks like a fraction: 0.029 for yield_pct.de 2026" in " ".join(
        answer("show", 2028)["notes"]
    )


def test_a_year_of_own_yields_as_fractions_is_refused():
    own = own_csv(*[("yield_pct.de", month, 0.028) for month in months(2026, 2026, 0)])
    assert "look like fractions" in cli("import", write("a.csv", own), status=2).stderr


@pytest.mark.parametrize(
    ("name", "fraction", "per_cent"),
    [
        ("market_premium_pct", 0.05, 5),
        ("risk_free_pct", 0.0141, 1.41),
        ("debt_premium_pct", 0.0145, 1.45),
        ("country_premium_pct", 0.0079, 0),
        ("issuance_cost_pct", 0.0015, 0.15),
        ("raising_debt_pct", 0.002, 0.2),
    ],
)
def test_a_fraction_in_a_method_or_a_what_if_is_named_but_not_refused(name, fraction, per_cent):
    for value in fraction, per_cent:
        method = write("m.toml", f'extends = "ee-2019"\ninputs.{name} = {value}')
        for options in ["--method", method], ["--set", f"{name}={value}"]:
            message = " ".join(answer("show", 2020, *options)["notes"])
            assert (f"{value} looks like a fraction" in message) == (value == fraction)
