"""Deriving a set.

Figures not worked out here are printed in Table 11 of the Estonian manual of 2019, in the review
of the method of 2014, or in the Finnish table of 2009. The set for 2027 was worked out separately.
"""

from datetime import date

import pytest

import regwacc
from regwacc.market.known import Market, open_market
from regwacc.sets.derivation import derive_newest, derive_set
from tests.support import (
    NETWORKS,
    WACC_2020,
    answer,
    cli,
    column,
    ecb_csv,
    euribor_csv,
    months,
    oecd_csv,
    row_where,
    write,
)


def notes(*arguments, status=0):
    return " ".join(answer(*arguments, status=status)["notes"])


@pytest.mark.parametrize("loaded", [False, True])
def test_reproduces_the_estonian_table_for_2020(request, loaded):
    if loaded:
        request.getfixturevalue("made_up_home")
    shown = answer("show", 2020)
    assert shown["status"] == "final"
    assert column(shown, "wacc_pct") == WACC_2020
    assert column(shown, "applied_wacc_pct") == [5.76, 5.76, *WACC_2020[2:]]
    assert column(shown, "cost_of_debt_pct") == [3.65, 3.36, 3.38, 3.48, 3.31, 3.28, 3.65, 3.65]
    assert "the paper prints 4.51, and we get 4.52" in " ".join(shown["notes"])
    leaves = [
        f for f in regwacc.derive(year=2020).rows[0].inputs["risk_free_pct"].walk() if f.origin
    ]
    assert [f.origin.publisher for f in leaves] == (["OECD"] * 120 if loaded else ["bundled"] * 10)


def test_2027_is_provisional_and_names_the_missing_years():
    # EURIBOR averaged 2.20 in 2025, and the manual's clause 2.4 adds a margin of 2.4.
    cli("import", write("euribor.csv", euribor_csv(months(2025, 2025, 2.2))))
    shown = answer("show", 2027)
    waccs = dict(zip(column(shown, "sector"), column(shown, "wacc_pct"), strict=True))
    assert [
        waccs[s] for s in ("heat-producer", "electricity-distribution", "gas-distribution", "water")
    ] == [4.72, 3.83, 3.82, 3.88]
    assert set(column(shown, "status")) == {"provisional"}
    message = " ".join(shown["notes"])
    assert "5 of 10 years; missing: January 2020 to 2022, 2024 and 2025" in message
    assert "not a rate in force" in message
    assert "below the market's 4.60 % in 2025" in message
    assert "below the market" not in notes("show", 2020)


def test_reproduces_the_finnish_table():
    shown = answer("show", 2009, "--method", "fi-2009")
    assert column(shown, "wacc_pct") == [9.36, 11.15, 13.08, 14.87, 11.39, 13.01]
    assert column(shown, "bound") == ["low", "high"] * 3


def test_reproduces_the_costs_of_debt_of_2014():
    command = "show", 2014, "--method", "ee-2014"
    assert column(answer(*command, "--set", "country_premium_pct=0.99"), "cost_of_debt_pct") == [
        4.24,
        4.40,
        4.34,
        4.39,
        4.35,
        4.35,
    ]
    assert column(answer(*command), "cost_of_debt_pct") == [4.25, 4.41, 4.35, 4.40, 4.36, 4.36]


def test_the_review_and_the_other_country():
    # 2.33 + 0.70 + 0.92 + 0.15; and for Slovakia's A2, 1.41 + 0.96 + 1.38 + 0.20
    assert regwacc.derive("ee-2014-review", 2014).to_frame()["cost_of_debt_pct"][0] == 4.10
    slovakia = regwacc.derive("ee-2019-slovakia", 2020).to_frame()
    assert slovakia["cost_of_debt_pct"][0] == 3.95
    assert slovakia["applied_wacc_pct"].equals(slovakia["wacc_pct"])


def test_a_year_takes_the_source_then_the_other_publisher_then_a_bundled_figure():
    oecd = months(2017, 2018, 5)
    del oecd["2017-06"]
    cli("import", write("o.csv", oecd_csv(oecd)), write("e.csv", ecb_csv(months(2017, 2018, 3))))
    shown = answer("show", 2020)
    # 2009 to 2016 as printed sum to 13.39; then 3 and 5
    assert (shown["status"], shown["rows"][0]["risk_free_pct"]) == ("final", 2.14)
    assert "for 2017, the ECB's yields stand in" in " ".join(shown["notes"])
    assert "disagree on DE" in " ".join(shown["notes"])


def test_a_short_window_is_missing_and_never_averaged():
    cli("import", write("o.csv", oecd_csv(dict(list(months(2026, 2026, 3).items())[:11]))))
    shown = answer("show", 2028, status=1)
    assert (shown["status"], set(column(shown, "wacc_pct"))) == ("missing", {None})
    assert "all twelve months of 2026" in shown["notes"][0]


def test_before_2020_the_networks_are_missing_and_the_set_is_provisional(made_up_home):
    shown = answer("show", 2015)
    assert shown["status"] == "provisional"
    assert column(shown, "status") == ["final", *["missing"] * 5, "provisional", "final"]
    assert row_where(shown, sector="water")["country_premium_pct"] == 0.70  # January 2014's
    assert "only 2 of 10 years" in notes("show", 2014, status=1)


def test_own_ceer_figures_make_the_carried_inputs_final():
    assert "`regwacc status --year 2021 --method ee-2019 --template FILE`" in notes("show", 2021)
    table = [
        f"ceer.{name}.{sector},2020,{value}"
        for sector in NETWORKS
        for name, value in [("asset_beta", 0.441), ("debt_premium_pct", 1.5)]
    ]
    cli("import", write("ceer.csv", "\n".join(["series,period,value", *table, ""])))
    inputs = regwacc.derive(year=2021).sector("electricity-transmission")[0].inputs
    # Table 8's column sums to 3.448; January 2010's 0.341 leaves and 0.441 enters
    assert [
        (str(inputs[n].value), inputs[n].status) for n in ("asset_beta", "debt_premium_pct")
    ] == [("0.355", "final"), ("1.5", "final")]
    assert column(answer("show", 2020), "wacc_pct") == WACC_2020


def test_a_misspelt_ceer_series_is_refused():
    table = write("ceer.csv", "series,period,value\nceer.asset_beta.gas-distributon,2020,0.4\n")
    assert "Did you mean ceer.asset_beta.gas-distribution" in cli("import", table, status=2).stderr


def test_a_papers_figures_are_known_from_its_date():
    assert answer("show", 2020, "--as-of", "2019-11-19", status=1)["status"] == "missing"
    assert column(answer("show", 2020, "--as-of", "2019-11-20"), "wacc_pct") == WACC_2020


@pytest.mark.parametrize(
    ("method", "today", "year"),
    [
        ("ee-2019", date(2026, 3, 20), 2027),
        ("ee-2019", date(2026, 1, 20), 2026),
        ("fi-2009", date(2026, 2, 28), 2025),
        ("fi-2009", date(2026, 3, 1), 2026),
    ],
)
def test_the_newest_year_whose_windows_have_closed(method, today, year):
    assert regwacc.load_method(method).newest_closed(today) == year


def test_the_default_year_is_the_newest_that_can_be_derived():
    assert derive_newest(regwacc.load_method(), Market(today=date(2031, 6, 1))).year == 2027


def test_a_stale_series_warns_only_the_sets_that_use_its_end():
    cli("import", write("o.csv", oecd_csv(months(2009, 2025, 2))))
    with open_market() as market:
        market.today = date(2026, 9, 1)
        old, new = (derive_set(regwacc.load_method(), year, market) for year in (2020, 2027))
    assert "nothing after 2025-12 for DE" in " ".join(new.notes)
    assert "stale" not in " ".join(old.notes)


def test_a_what_if_flows_through_and_is_marked_in_every_format():
    command = "show", 2020, "--set", "gas-distribution.debt_premium_pct=1,48"
    shown = answer(*command)
    assert column(shown, "debt_premium_pct")[:6] == [1.45, 1.26, 1.18, 1.28, 1.11, 1.48]
    assert shown["what_if"] == {"gas-distribution.debt_premium_pct": 1.48}
    assert "WHAT-IF" in cli(*command).stdout.splitlines()[0]
    assert cli(*command, "--format", "csv").stdout.count("debt_premium_pct=1.48") == 8
    assert "does not use tax_pct" in notes("show", 2020, "--set", "tax_pct=20")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", 2020, "--set", "gearing=60"], "Did you mean gearing_pct"),
        (["show", 2020, "--set", "watr.asset_beta=1"], "Did you mean water"),
        (["show", 2020, "--set", "gearing_pct=100"], "below 100"),
        (["show", 2020, "--set", "gearing_pct=0.5"], "fraction"),
        (["show", 2020, "--set", "asset_beta=nan"], "not a usable number"),
        (["show", 2020, "--method", "ee2019"], "Did you mean ee-2019"),
        (["show", 2020, "--as-of", "yesterday"], "not a date"),
        (["show", 20200], "not between"),
        (["explain", 2020, "heat"], "heat-producer or heat-network"),
    ],
)
def test_bad_usage_gets_status_2_and_the_nearest_name(arguments, message):
    assert message in cli(*arguments, status=2).stderr


@pytest.mark.parametrize(
    "arguments", [[2027], [2009, "--method", "fi-2009"], [2014, "--method", "ee-2014"]]
)
def test_the_table_fits_100_columns(arguments):
    assert max(map(len, cli("show", *arguments).stdout.splitlines())) <= 100
