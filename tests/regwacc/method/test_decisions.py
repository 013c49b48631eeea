"""Dated decisions, the later rules and inputs, and what a bad file is told."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import regwacc
from regwacc import InputError
from regwacc.figures.figure import Figure
from regwacc.figures.formulas import Formula, calculate, in_terms, other_forms
from tests.support import write

PLAIN = """
title = "Plain"
country = "DE"
formula.wacc = "vanilla"
sectors.grid = {}
[inputs]
risk_free_pct = 2
country_premium_pct = 0
debt_premium_pct = 1
market_premium_pct = 5
asset_beta = 0.4
gearing_pct = 50
"""  # debt costs 3 and equity 6, so the WACC is 4.5
NEXT = '[[decisions]]\nyears = [{}, {}]\ncite = "x"\n'

rates = st.decimals(-5, 40, places=4)


def row(text, year=2026):
    return regwacc.derive(write("m.toml", text), year).rows[0]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('"max", of = [1, 3, 2]', 3),
        ('"min", of = [4, "market_premium_pct"]', 4),
        ('"difference", of = ["market_premium_pct", 1.5]', 3.5),
        ('"weighted_mean", of = [1, 5], weights = [0.25, 0.75]', 4),
    ],
)
def test_the_rules_of_arithmetic(rule, expected):
    assert row(PLAIN.replace("= 2", f"= {{ rule = {rule} }}"))["risk_free_pct"] == expected


def test_a_decision_fixes_what_it_states_and_only_in_its_years():
    text = PLAIN + NEXT.format(2026, 2027) + "inputs.risk_free_pct = 3"
    assert [row(text, year)["wacc_pct"] for year in (2025, 2026, 2027, 2028)] == [
        4.5,
        5.5,
        5.5,
        4.5,
    ]


def test_what_a_file_gives_outranks_the_decisions_that_it_inherits():
    assert row('extends = "sk-urso"\ninputs.tax_pct = 24')["wacc_pct"] == Decimal("5.47")
    text = 'extends = "sk-urso"\nsectors.electricity.tax_pct = 24\nsectors.gas = false'
    waccs = [row["wacc_pct"] for row in regwacc.derive(write("m.toml", text), 2026).rows]
    assert waccs == [Decimal("5.47"), Decimal("5.39")]


def test_a_step_may_be_given_and_then_its_parts_are_not_required():
    assert row(PLAIN.replace("asset_beta = 0.4", "equity_beta = 1"))["wacc_pct"] == 5
    text = 'extends = "fi-2009"\ninputs = { equity_beta = 1, asset_beta = false }'
    assert row(text, 2009)["cost_of_equity_pct"] == Decimal("8.93")


@pytest.mark.parametrize(
    "name",
    ["inflation_pct", "wacc_addition_pct", "total_market_return_pct", "real_wacc_pct", "kind"],
)
def test_a_released_file_may_use_a_new_name_for_a_helper(name):
    text = PLAIN.replace("= 2", f'= {{ rule = "sum", of = [0.5, "{name}"] }}\n{name} = 1.5')
    assert (row(text)["wacc_pct"], row(text)["real_wacc_pct"]) == (4.5, None)
    write("parent.toml", text)
    assert row('extends = "parent.toml"\ninputs.risk_free_pct = 2')["wacc_pct"] == 4.5
    assert regwacc.derive("parent.toml", 2026, overrides={name: 2.5}).rows[0]["wacc_pct"] == 5.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            PLAIN + NEXT.format(2025, 2027) + NEXT.format(2027, 2030),
            r"decisions\[2027 to 2030\].years: they overlap",
        ),
        ('extends = "sk-urso"\n' + NEXT.format(2030, 2028), "runs backwards"),
        (
            PLAIN + NEXT.format(2026, 2026) + "inputs.gearing = 60",
            "inputs.gearing: unknown key.*gearing_pct",
        ),
        (
            PLAIN + NEXT.format(2026, 2026) + "inputs.gearing_pct = 0.6",
            "gearing_pct: 0.6 looks like a fraction",
        ),
        (PLAIN + NEXT.format(2026, 2026) + "sectors.gird.asset_beta = 1", 'no sector "gird"'),
        (
            'extends = "ee-2019"\nformula.terms = "real"',
            "inflation_pct: is missing, and a real WACC",
        ),
        (
            PLAIN + "equity_beta = 1",
            "inputs.equity_beta: is given, so inputs.asset_beta would have no effect",
        ),
        (
            'extends = "ee-2019"\ninputs.equity_beta = 1',
            "inputs.equity_beta: is given, so sectors.*asset_beta",
        ),
        (
            'extends = "sk-urso"\ninputs.debt_premium_pct = 1',
            "cost_of_debt_pct: is given, so inputs.debt_premium_pct",
        ),
        (
            PLAIN + "total_market_return_pct = 7",
            "market_premium_pct: is given, so inputs.total_market",
        ),
        (
            PLAIN.replace("= 2", '= { rule = "weighted_mean", of = [1, 2], weights = [76, 42] }'),
            "add up to 1 or to 100",
        ),
        (PLAIN.replace("{}", '{ kind = "power" }'), "sectors.grid.kind: .*Known: electricity"),
        ('currency = "euro"' + PLAIN, "currency: must be a currency's"),
        (PLAIN.replace('"vanilla"', '"pre_tax"'), "tax_pct: is missing"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_bad_file_gets_a_message_with_the_file_and_the_key(text, message):
    with pytest.raises(InputError, match=rf"^m\.toml: .*{message}"):
        row(text)


@given(rate=rates, inflation=rates)
def test_real_to_nominal_and_back_is_the_identity(rate, inflation):
    nominal = in_terms("nominal", Figure(rate), Figure(inflation))
    assert nominal.value == rate + inflation + rate * inflation / 100
    assert in_terms("real", nominal, Figure(inflation)).value == rate


@given(
    figures=st.lists(rates, min_size=4, max_size=4),
    gearing=st.integers(0, 99),
    basis=st.sampled_from(["vanilla", "pre_tax", "post_tax"]),
    terms=st.sampled_from(["real", "nominal"]),
)
def test_with_no_tax_the_three_forms_are_equal(figures, gearing, basis, terms):
    names = "cost_of_debt_pct", "cost_of_equity_pct", "inflation_pct", "wacc_addition_pct"
    values = dict(zip(names, figures, strict=True)) | {
        "gearing_pct": Decimal(gearing),
        "tax_pct": Decimal(0),
    }
    formula = Formula(wacc=basis, terms=terms)
    known = calculate({name: Figure(value) for name, value in values.items()}, formula)
    forms = other_forms(known, formula)
    three = {forms[f"wacc_{each}_pct"].value for each in ("vanilla", "pre_tax", "post_tax")}
    assert three == {known["wacc_pct"].value}
    assert len(three) == 1


def test_what_a_decision_leaves_out_is_carried_or_missing():
    partial = NEXT.format(2032, 2037) + "inputs = { risk_free_pct = 3.25, cost_of_debt_pct = 4.35 }"
    spain = row('extends = "es-cnmc-electricity"\n' + partial, 2033)
    # The printed 6.58, and a point more on the 46 % that is debt.
    assert (spain["wacc_pct"], spain.status) == (Decimal("7.04"), "provisional")
    assert row('extends = "sk-urso"\n' + partial, 2033).status == "missing"
    reported = 'only = ["gas-transport"]\ninputs.applied_wacc_pct = 6.46'
    gas = row('extends = "es-cnmc-gas"\n' + NEXT.format(2027, 2032) + reported, 2027)
    assert (gas["wacc_pct"], gas["applied_wacc_pct"]) == (None, Decimal("6.46"))


def test_one_sectors_addition_may_name_anothers():
    text = PLAIN + "[sectors.b]\nwacc_addition_pct = 0.5\n"
    text += "[sectors.c]\nwacc_addition_pct = 'b.wacc_addition_pct'"
    rows = regwacc.derive(write("m.toml", text.replace("sectors.grid = {}", "")), 2026).rows
    assert [row["wacc_pct"] for row in rows] == [5, 5]


def test_an_input_that_one_sector_does_not_read_is_named():
    notes = regwacc.derive("es-cnmc-gas", 2026, overrides={"asset_beta": 0.6}).notes
    assert any("asset_beta has no effect on gas-distribution" in note for note in notes)


def test_swedens_next_decision_needs_only_the_inputs_that_ei_decides():
    decision = (
        'extends = "se-ei"\n[[decisions]]\nyears = [2028, 2031]\ncite = "Made up"\n'
        "[decisions.inputs]\nrisk_free_pct = 2\nasset_beta = 0.5\nmarket_premium_pct = 6\n"
        "debt_premium_pct = 1\ngearing_pct = 0\ntax_pct = 0\n"
    )
    whole = regwacc.derive(write("next.toml", decision + "inflation_pct = 0"), 2028)
    assert whole.rows[0]["wacc_pct"] == 2 + Decimal("0.5") * 6
    missing = regwacc.derive(write("next.toml", decision), 2028)
    assert "[[decisions]] in next.toml" in " ".join(missing.notes)
