"""The shipped regulators. Expected figures are printed in the decision that each file cites."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import regwacc
from regwacc.market.known import Market
from regwacc.method.file import from_json, to_json
from regwacc.report.publishing import publish
from regwacc.sets.derivation import derive_newest
from regwacc.sets.storing import store
from tests.support import answer, cli, column, ecb_csv, months, own_csv, row_where, rows, write

IN_2026 = {
    "sk-urso": ([5.39] * 3, "nominal", "pre_tax"),
    "es-cnmc-electricity": ([6.58], "nominal", "pre_tax"),
    "es-cnmc-gas": ([5.41, 5.83], "nominal", "pre_tax"),
    "se-ei": ([4.53], "real", "pre_tax"),
    "gb-ofwat": ([4.03, 3.97], "real", "vanilla"),
    "br-aneel": ([8.00], "real", "post_tax"),
    "dk-forsyningstilsynet": ([5.44], "nominal", "pre_tax"),
}


def show(year, method, *options, status=0):
    return answer("show", year, "--method", method, *options, status=status)


def notes(found):
    return " ".join(found["notes"])


@pytest.mark.parametrize("method", IN_2026)
def test_the_rate_in_force_needs_no_warehouse(method):
    waccs, terms, basis = IN_2026[method]
    found = show(2026, method)
    assert (column(found, "wacc_pct"), found["status"], found["in_force"]) == (waccs, "final", True)
    assert {(row["terms"], row["tax_basis"]) for row in found["rows"]} == {(terms, basis)}
    assert f"The WACC is {terms} and" in cli("show", 2026, "--method", method).stdout
    is_official = method == "dk-forsyningstilsynet"
    assert is_official != ("second-hand" in notes(found) or "inferred" in notes(found))
    market = Market(today=date(2026, 6, 1))
    assert derive_newest(regwacc.load_method(method), market).year == 2026


def test_methods_says_which_are_in_force():
    assert {r["method"] for r in regwacc.list_methods(2026).records() if r["in_force"]} == {
        *IN_2026,
        "pt-erse",
    }


def test_a_form_that_needs_an_unknown_rate_is_null_until_it_is_given():
    row = show(2026, "gb-ofwat")["rows"][0]
    assert [row[k] for k in ("tax_pct", "wacc_pre_tax_pct", "nominal_wacc_pct")] == [None] * 3
    row = show(2026, "gb-ofwat", "--set", "inflation_pct=2", "--set", "tax_pct=25")["rows"][0]
    vanilla = 0.55 * 3.1528 + 0.45 * 5.10
    assert row["nominal_wacc_pct"] == round((100 + vanilla) * 1.02 - 100, 2)
    assert row["wacc_pre_tax_pct"] == round(0.55 * 3.1528 + 0.45 * 5.10 / 0.75, 2)


def test_a_decided_rate_is_applied_until_its_inputs_are_changed():
    def rates(year, method="es-cnmc-electricity", *options):
        (row,) = show(year, method, *options)["rows"]
        return row["wacc_pct"], row["applied_wacc_pct"]

    assert (rates(2020), rates(2023)) == ((5.57, 6.003), (5.57, 5.58))
    assert "5.58" in cli("show", 2023, "--method", "es-cnmc-electricity").stdout
    assert rates(2023, "es-cnmc-electricity", "--set", "inflation_pct=2") == (5.57, 5.58)
    assert rates(2020, "es-cnmc-electricity", "--set", "tax_pct=25") == (5.57, 6.003)
    # Half of the capital is debt, so a point more on it is half a point.
    assert rates(2023, "es-cnmc-electricity", "--set", "cost_of_debt_pct=3.63") == (6.07, 6.07)
    write("m.toml", 'extends = "es-cnmc-electricity"\ninputs.cost_of_debt_pct = 3.63')
    assert rates(2020, "m.toml") == (6.07, 6.07)
    assert not show(2020, "m.toml")["in_force"]


@pytest.mark.parametrize(
    ("method", "year"),
    [
        *(("sk-urso", year) for year in (2018, 2028)),
        ("dk-forsyningstilsynet", 2028),
        ("pt-erse", 2030),
        ("es-cnmc-electricity", 2019),
        ("es-cnmc-gas", 2027),
        ("se-ei", 2028),
        ("gb-ofwat", 2024),
        ("br-aneel", 2027),
        ("fi-energy-2016", 2020),
    ],
)
def test_a_year_with_no_decision_is_missing_and_says_what_to_supply(method, year):
    found = show(year, method, status=1)
    assert set(column(found, "applied_wacc_pct")) == {None}
    assert "[[decisions]]" in notes(found)
    assert ("6.46" in notes(found)) == (method == "es-cnmc-gas")


def test_a_decision_for_some_sectors_leaves_the_others_missing():
    assert column(show(2022, "sk-urso"), "wacc_pct") == [4.36, 4.36, None]


def test_spain_carries_its_decision_and_counts_from_the_periods_start():
    cli(
        "import",
        write("es.csv", ecb_csv(months(2024, 2033, lambda y, m: y - 2022 + m / 100), "ES")),
    )
    # 2024 to 2029 average 4.565, and the add-on of 1.83 is carried.
    for year in 2032, 2037:
        found = show(year, "es-cnmc-electricity")
        assert (found["status"], column(found, "risk_free_pct")) == ("provisional", [6.40])
    assert column(show(2031, "es-cnmc-electricity"), "risk_free_pct") == [3.25]


def test_norways_three_figures_are_imported_and_never_carried():
    cli("status", "--year", 2023, "--method", "no-rme", "--template", "t.csv")
    assert "CPI growth" in Path("t.csv").read_text("utf-8")
    given = {"inflation_pct": 3.7, "swap_pct": 3.14, "credit_spread_pct": 1.19}
    cli("import", write("n.csv", own_csv(*((f"nve.{k}", 2023, x) for k, x in given.items()))))
    found = show(2023, "no-rme")
    assert (column(found, "wacc_pct"), found["in_force"]) == ([7.51], False)
    assert show(2024, "no-rme", status=1)["status"] == "missing"


@pytest.mark.parametrize(("average", "result", "status"), [(2.23, "same", 0), (2.5, "DIFFERS", 1)])
def test_check_compares_a_decided_yield_with_the_markets(average, result, status):
    """The CNMC's Circular 2/2019 takes 2.23 for gas, as Spain's average of 2013 to 2018."""
    yields = months(2013, 2018, lambda _, month: round(average + (-1) ** month / 10, 2))
    cli("import", write("es.csv", ecb_csv(yields, "ES")))
    found = answer("check", "--method", "es-cnmc-gas", status=status)
    line = row_where(found, id="decision-2021/bond_yield_pct")
    assert (line["printed"], line["ours"], line["result"]) == (2.23, average, result)


OFGEM = """
title = "RIIO-3"
country = "GB"
formula = {{ wacc = "vanilla", terms = "real", input_terms = "real"{} }}
rounding.cost_of_equity_pct = 2
sectors = {{ a.gearing_pct = 55, b.gearing_pct = 60 }}
[inputs]
risk_free_pct = 2.30
country_premium_pct = 0
total_market_return_pct = 6.9
asset_beta = 0.375
debt_beta = 0.075
cost_of_debt_pct = 3  # made up
"""


def test_ofgems_cost_of_equity_needs_its_beta_rounded_before_use():
    def costs(rounding):
        return column(show(2026, write("m.toml", OFGEM.format(rounding))), "cost_of_equity_pct")

    assert costs(", round.equity_beta = 2") == [5.70, 6.12]
    assert costs("") != [5.70, 6.12]


def test_a_window_in_months_counts_back_from_the_start_of_the_year():
    yields = months(2015, 2019, lambda year, month: year - 2014 + month / 100)
    cli("import", write("pl.csv", ecb_csv(yields, "PL")))
    rule = '{ rule = "yield_months", source = "ecb", country = "PL", months = [-36, -1] }'
    found = show(2019, write("m.toml", f'extends = "fi-2009"\ninputs.risk_free_pct = {rule}'))
    # 2016 to 2018 are at 2, 3 and 4, and their months add 0.065 on average.
    assert set(column(found, "risk_free_pct")) == {3.065}


@pytest.mark.parametrize("method", IN_2026)
def test_a_set_is_explained_stored_and_compared_with_any_other(method):
    sector = show(2026, method)["rows"][0]["sector"]
    assert (
        answer("explain", 2026, sector, "--method", method)["rows"][0]["value"]
        == IN_2026[method][0][0]
    )
    publish([regwacc.load_method(method)], [2026])
    waccs, terms, basis = IN_2026[method]
    assert rows("SELECT wacc_pct, terms, tax_basis FROM parameter_sets") == [
        (w, terms, basis) for w in waccs
    ]
    assert column(show(2026, method, "--stored", "last"), "wacc_pct") == waccs
    write("other.toml", OFGEM.format("").replace("a.gearing", f"{sector}.gearing"))
    for pair in (method, "other.toml"), ("other.toml", method):
        (bridge,) = regwacc.diff_sets(2026, 2026, pair).bridges
        assert sum(part.effect_bp for part in bridge.parts) == bridge.change_bp
        assert all(abs(part.effect_bp) < 1 for part in bridge.parts if part.name == "rounding")


def test_a_real_or_foreign_cost_of_debt_is_not_compared_with_euribor(made_up_home):
    for method in "se-ei", "gb-ofwat", "br-aneel":
        found = answer("crosscheck", 2026, "--method", method)
        assert set(column(found, "euribor_pct")) == {None}
        assert "below the market" not in notes(found)
    assert answer("crosscheck", 2026, "--method", "sk-urso")["rows"][0]["euribor_pct"]


def test_estonias_asset_rules_are_not_applied_to_others():
    write("r.csv", "asset,cost,acquired,life_years,category\nA,100,2026,1,\nB,50,2026,1,grant\n")

    def charges(method, *options, status=0):
        arguments = "assets", "r.csv", "--sector", "electricity", "--method", method, *options
        return cli(*arguments, status=status) if status else answer(*arguments)

    found = charges("se-ei")
    assert (found["rows"][0]["investment"], found["base"]) == (150, "closing")
    assert "historical cost" in notes(found)
    assert "historical cost" not in notes(charges("sk-urso"))
    assert "Estonia's rule" in charges("sk-urso", "--revenue", 10, status=2).stderr
    write(
        "m.toml",
        'extends = "ee-2019"\nsectors.electricity = {asset_beta = 0.4, debt_premium_pct = 1}',
    )
    found = charges("m.toml", "--wacc", 5)
    assert (found["rows"][0]["investment"], found["base"]) == (100, "average")
    assert "Estonia's rules" in notes(found)


def test_a_users_sets_keep_a_name_that_has_since_been_shipped():
    own = regwacc.load_method(write("sk-urso.toml", 'extends = "ee-2019"'))
    as_released = from_json("sk-urso", to_json(own))
    store([regwacc.derive(as_released, 2020)])
    outcome = publish([regwacc.load_method("sk-urso"), own], [2020])
    assert [result.method.name for result, _ in outcome.sets] == ["sk-urso-shipped", "sk-urso"]
    assert regwacc.stored_set("sk-urso", 2020).sector("water")[0]["wacc_pct"] == Decimal("4.81")


@pytest.mark.parametrize("year", [2023, 2024])
def test_slovakias_rates_for_2023_and_2024_are_the_decrees(year):
    found = show(year, "sk-urso")
    assert (column(found, "wacc_pct"), found["in_force"]) == ([4.99, 4.76, 4.26], True)


@pytest.mark.parametrize(("bond_yield", "wacc"), [(3.302, 5.60), (-2.698, 4.00), (10.302, 7.30)])
def test_portugals_rate_follows_the_yield_between_its_floor_and_its_cap(bond_yield, wacc):
    """It is 4.70 + 0.3 × (yield − 0.302), over October to September."""
    window = {m: bond_yield for m in months(2022, 2023, 0) if "2022-10" <= m <= "2023-09"}
    cli("import", write("pt.csv", ecb_csv(months(2022, 2023, 50) | window, "PT")))
    (row, _) = show(2023, "pt-erse")["rows"]
    assert (row["wacc_pct"], row["cost_of_debt_pct"], row["gearing_pct"]) == (wacc, None, None)


def test_portugals_rate_is_missing_until_september_is_known_and_a_note_gives_the_base():
    known = {month: 3.076 for month in months(2025, 2026, 0) if month < "2026-09"}
    cli("import", write("pt.csv", ecb_csv(known, "PT")))
    assert "6.70 for distribution" in notes(show(2026, "pt-erse", status=1))
    cli("import", write("september.csv", ecb_csv({"2026-09": 15.076}, "PT")))
    found = show(2026, "pt-erse")  # the mean is one point above the base yield
    assert column(found, "wacc_pct") == [7.00, 6.49] and "assumed" in notes(found)


@pytest.mark.parametrize(("month", "year"), [(3, 2026), (9, 2026), (10, 2027)])
def test_the_default_year_is_the_newest_whose_window_has_closed(month, year):
    assert regwacc.load_method("pt-erse").default_year(date(2027, month, 20)) == year
    assert regwacc.load_method("sk-urso").default_year(date(2027, month, 20)) == 2027


def test_an_own_decision_outranks_a_shipped_one_in_the_years_that_they_share():
    inputs = (
        "risk_free_pct = 2, asset_beta = 0.4, market_premium_pct = 5, cost_of_debt_pct = 4, "
        "gearing_pct = 50, tax_pct = 20"
    )
    decision = f'decisions = [{{ years = [2024, 2025], cite = "x", inputs = {{ {inputs} }} }}]'
    method = write("m.toml", f'extends = "sk-urso"\n{decision}')
    waccs = [show(year, method)["rows"][0]["wacc_pct"] for year in range(2023, 2027)]
    assert waccs == [4.99, 5.50, 5.50, 5.39]  # 0.5 × 4 + 0.5 × (2 + 0.72 × 5) / 0.8 is 5.5
    assert [show(year, method)["in_force"] for year in (2023, 2024)] == [True, False]
    later = write("n.toml", f'extends = "sk-urso"\n{decision.replace("2024, 2025", "2028, 2030")}')
    assert ["is stated by n.toml" in notes(show(y, later)) for y in (2027, 2028)] == [False, True]


def test_an_edited_copy_is_held_to_the_printed_rate_in_all_of_its_decisions_years():
    text = regwacc.method_text("sk-urso").replace("risk_free_pct = 1.11", "risk_free_pct = 2.11")
    assert not any(show(year, write("copy.toml", text))["in_force"] for year in (2025, 2026, 2027))


def test_portugals_diff_and_outlook_say_what_they_rest_on():
    cli("import", write("pt.csv", ecb_csv(months(2021, 2025, lambda year, _: year - 2020), "PT")))
    changed = notes(answer("diff", 2023, 2024, "--method", "pt-erse"))
    assert "these changed: bond_yield_pct from 2.75 to 3.75." in changed
    assert "as decided for 2026 to 2029" in notes(answer("outlook", "--method", "pt-erse"))
