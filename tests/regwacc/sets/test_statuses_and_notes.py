"""Which status a set has, whether it is in force, and what its notes say.

The WACCs are those of Table 11 of the Estonian manual of 2019, or arithmetic on them.
"""

import pytest

import regwacc
from regwacc.method.file import shipped
from tests.support import (
    answer,
    cli,
    column,
    ecb_csv,
    months,
    own_csv,
    row_where,
    rows,
    wacc,
    write,
    xlsx,
)

BETA = "ceer.asset_beta.gas-distribution"
PREMIUM = "ceer.debt_premium_pct.gas-distribution"


def notes(*arguments, status=0):
    return " ".join(answer("show", *arguments, status=status)["notes"])


def extending(text, name="m.toml", parent="ee-2019"):
    return "--method", write(name, f'extends = "{parent}"\n{text}\n')


@pytest.mark.parametrize(
    ("series", "value", "is_warned_of"),
    [(PREMIUM, 10.8, True), (PREMIUM, 1.8, False), (BETA, 3.35, True), (BETA, 0.0335, True)],
)
def test_a_slipped_decimal_point_is_warned_of(series, value, is_warned_of):
    """The manual's figures for January 2019 are 1.08 and 0.335."""
    message = cli("import", write("own.csv", own_csv((series, "2020-01", value)))).stderr
    assert ("decimal point slipped" in message) == is_warned_of
    assert ("decimal point slipped" in notes(2021)) == is_warned_of
    cli("import", write("mended.csv", own_csv((series, "2020-01", 0.5))))
    assert "slipped" not in notes(2021)


def test_a_set_that_has_left_the_regulators_table_is_not_in_force():
    assert answer("show", 2020)["in_force"]
    cli("import", write("typo.csv", own_csv((PREMIUM, "2019-01", 1.8))))
    # Table 11 prints 4.60, and half of the 0.72 more is 0.36.
    moved = "gas-distribution is 4.96, for the printed 4.60"
    assert not answer("show", 2020)["in_force"]
    assert moved in notes(2020)
    assert not any(
        row["in_force"] for row in answer("compare", 2020)["rows"] if row["country"] == "EE"
    )
    pump = write("pump.csv", "asset,cost,acquired,life_years\nPump,100,2020,2\n")
    charged = " ".join(answer("assets", pump, "--sector", "gas-distribution")["notes"])
    assert moved in charged
    assert "rests on own figures" in charged


def test_a_what_if_is_not_in_force_if_the_wacc_rests_on_it():
    assert not answer("show", 2020, "--set", "gearing_pct=60")["in_force"]
    assert answer("show", 2020, "--set", "inflation_pct=2")["in_force"]  # only the real form moves
    compared = answer("compare", 2026, "--inflation", 2)["rows"]
    assert {row["method"] for row in compared if not row["in_force"]} == {"pt-erse"}  # no yields


def test_the_bundled_figures_give_every_table_in_force():
    for method in map(regwacc.load_method, shipped()):
        years = {printed.year for printed in method.header.printed}
        for year in filter(method.is_in_force, years):
            result = regwacc.derive(method, year)
            assert result.is_in_force() == (result.status != "missing"), (method.name, year)


def test_a_gearing_what_if_says_where_nothing_is_relevered():
    spain = 2026, "--method", "es-cnmc-gas", "--set"
    assert "For gas-distribution the method gives" in notes(*spain, "gearing_pct=70")
    assert "relevered" not in notes(*spain, "gas-transport.gearing_pct=70")
    assert "relevered" not in notes(*spain, "gearing_pct=70", "--set", "equity_beta=1")


def test_a_window_that_slides_is_explained_by_its_own_years():
    assert "in January of 2010 to 2019" in " ".join(
        cli("explain", 2027, "gas-distribution").stdout.replace("│", "").split()
    )


def test_a_note_names_the_own_figures_and_what_they_displaced():
    cli("import", write("typo.csv", own_csv((PREMIUM, "2019-01", 1.8), ("unused", 2020, 1))))
    assert (
        f"This set rests on own figures: {PREMIUM}, 1.8 for 2019-01 from typo.csv, in place of "
        "the bundled 1.08 for 2019-01."
    ) in answer("show", 2020)["notes"]
    assert "own figures" in " ".join(answer("diff", 2020, 2021)["notes"])
    assert "own figures" not in notes(2014, "--method", "ee-2014")


# With bundled figures, 2017 to 2025 sum to 8.10. The made-up publishers' sum to 14.73, and their
# first half of 2026 averages 2.
@pytest.mark.parametrize(("loaded", "risk_free_pct"), [(False, 1.09), (True, 1.71)])
def test_own_monthly_yields_make_a_year(request, loaded, risk_free_pct):
    if loaded:
        request.getfixturevalue("made_up_home")
    own = [("yield_pct.de", month, 2.8) for month in months(2026, 2026, 0)]
    cli("import", write("own.csv", own_csv(*own)))
    shown = answer("show", 2028)
    assert set(column(shown, "risk_free_pct")) == {risk_free_pct}
    assert "rests on own figures: yield_pct.de" in " ".join(shown["notes"])
    cli("report", 2028, "-o", "r.xlsx")


def test_own_months_fill_a_publishers_gaps_and_displace_none_of_its_months():
    published = dict(list(months(2026, 2026, 3).items())[:8])
    own = own_csv(*[("yield_pct.de", f"2026-{month:02}", 6) for month in range(8, 13)])
    message = cli("import", write("de.csv", ecb_csv(published)), write("own.csv", own)).stderr
    assert "yield_pct.de 2026-08: no set can use it" in message
    method = extending("inputs.risk_free_pct.years = [-2, -2]")
    assert answer("show", 2028, *method)["rows"][0]["risk_free_pct"] == (8 * 3 + 4 * 6) / 12


@pytest.mark.parametrize(
    ("series", "period", "why"),
    [
        ("default_spread_pct.ee", "2026-01", "as Damodaran's 0.6"),
        ("default_spread_pct.est", "2025-01", "as in default_spread_pct.ee"),
        ("ceer.asset_beta.gas-distribution", "2020-12", "only Januaries"),
        ("yield_pct.de", "2018", "all of 2018 outrank it"),
        ("yeild_pct.de", "2018-01", "Did you mean yield_pct.de?"),
        ("corporate_spread_pct.bbb", "2025-01", "Moody's"),
        ("unlevered_beta.europe.powr", "2025-01", "Did you mean power?"),
        ("unlevered_beta.europe.power", "2023-01", "outranks it"),
        ("unlevered_beta.europe.power", "2024-01", None),
        ("default_spread_pct.ee", "2025-01", None),
    ],
)
def test_an_import_says_which_rows_no_set_can_use(made_up_home, series, period, why):
    message = cli("import", write("own.csv", own_csv((series, period, 0.95)))).stderr
    assert (f"{series} {period}: no set can use it" in message) == bool(why)
    assert (why or "") in message


FIXED = "inputs.debt_premium_pct = 1.45\ninputs.country_premium_pct = 0.79"


def test_a_final_beta_is_missing_only_the_years_before_its_series_began():
    def status(year, more=""):
        shown = answer("show", year, *extending(f"{FIXED}\n{more}"))
        return row_where(shown, sector="heat-producer")["status"]

    assert [status(year) for year in (2020, 2021, 2022)] == ["final", "provisional", "provisional"]
    assert "missing: January 2020 and 2021" in notes(2022, *extending(FIXED))
    assert status(2022, "sectors.heat-producer.asset_beta.enough_years = 8") == "final"
    assert status(2020, "sectors.heat-producer.asset_beta.enough_years = 9") == "provisional"


SHARED = 'inputs.debt_base_pct = { rule = "sum", of = ["risk_free_pct", "country_premium_pct"] }'


def test_a_sectors_own_input_reaches_the_shared_rules():
    assert wacc("water", 2020, *extending(SHARED), "--set", "water.risk_free_pct=3") == 6.40
    in_the_file = extending(f"{SHARED}\nsectors.water.risk_free_pct = 3")
    assert (wacc("water", 2020, *in_the_file), wacc("post", 2020, *in_the_file)) == (6.40, 4.72)
    # 0.40 more on the cost of debt, at a gearing of a half.
    assert wacc("water", 2020, "--set", "water.raising_debt_pct=0.6") == 5.01
    assert wacc("water", 2020, *extending("sectors.water.raising_debt_pct = 0.6")) == 5.01
    assert wacc("post", 2020, "--set", "water.raising_debt_pct=0.6") == 4.72


def test_a_sectors_input_that_is_built_on_a_shared_rule_is_no_part_of_it():
    text = 'inputs.base_pct = "risk_free_pct"\n'
    text += 'sectors.water.risk_free_pct = { rule = "sum", of = ["base_pct", 1] }'
    assert wacc("water", 2020, *extending(text)) == 5.81


def test_a_note_says_that_a_transition_went_with_its_sector():
    method = extending("sectors.heat-producer = false")
    assert "That transition is gone" in notes(2020, *method)
    assert "transition" not in notes(2021, *method)


def test_a_note_says_where_low_gives_the_higher_wacc():
    gearing = 'inputs.gearing_pct = { rule = "range", low = 30, high = 60 }'
    rest = "inputs.market_premium_pct = 5\ninputs.asset_beta = 0.6\ninputs.debt_premium_pct = 1"
    message = notes(2009, *extending(f"{gearing}\n{rest}", parent="fi-2009"))
    assert "the low row gives the higher WACC" in message
    assert "The low end of gearing_pct" in message
    assert "higher WACC" not in notes(2009, "--method", "fi-2009")


def test_a_yield_that_stands_still_is_warned_of_where_a_set_uses_it(made_up_home):
    moving = months(2013, 2023, lambda _, month: 1 + month / 10)
    still = {month: 0.16 for month in moving if "2020-07" <= month <= "2022-10"}
    cli("import", write("lt.csv", ecb_csv(moving | still, "LT")))
    method = extending('inputs.risk_free_pct = { rule = "yield_average", source = "ecb", '
                       'country = "LT", years = [-2, -2] }')  # fmt: skip
    assert "stood still at 0.16 for 28 months" in notes(2023, *method)
    assert "stood still" not in notes(2016, *method)
    assert "stood still" not in notes(2023)


def test_an_industry_missing_from_an_edition_is_named_with_the_nearest():
    top = ["Industry Name", "Number of firms", "Beta", "D/E Ratio", "Tax rate", "Unlevered beta"]
    names = "Water Utility", "Advertising", "Tiotal Market"
    table = [top, *([name, 9, 1.0, 1.0, 0.0, 0.5] for name in names)]
    cli("import", write("betaEurope19.xlsx", xlsx({"S": table})))
    assert (
        'no industry "Utility (Water)" in the edition of 2020; the nearest there: "Water Utility"'
        in notes(2021)
    )
    assert len(rows("FROM industry_betas")) == 2
