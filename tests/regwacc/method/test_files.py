"""Method files. WACCs are arithmetic on `PLAIN`.

Market figures are the ECB's EURIBOR of 2014 and the cells of Damodaran's workbook of January 2017.
"""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regwacc
from regwacc import InputError
from regwacc.analysis.check import check
from regwacc.market.known import Market
from regwacc.method.file import from_json, shipped, to_json
from tests.support import cli, ecb_csv, euribor_csv, months, write, xlsx

PLAIN = """
title = "Plain"
country = "EE"
formula = { wacc = "no_tax" }

[inputs]
risk_free_pct = 2
country_premium_pct = 1
debt_premium_pct = 1.5
market_premium_pct = 5
asset_beta = 0.4
gearing_pct = 50
tax_pct = 20

[sectors.grid]
"""


def row(change, year=2014, parent="plain.toml"):
    write("plain.toml", PLAIN)
    return regwacc.derive(write("mine.toml", f'extends = "{parent}"\n{change}'), year).rows[0]


@pytest.mark.parametrize(
    ("change", "name", "value"),
    [
        ("", "wacc_pct", "5.75"),  # kd 4.5 and ke 7
        ("inputs.country_equity_scale = 1.5", "cost_of_equity_pct", "7.5"),
        ("inputs.country_equity_scale = 1.5", "cost_of_debt_pct", "4.5"),
        ("inputs.country_exposure = 0.6", "cost_of_equity_pct", "6.6"),
        ('formula.country_risk = "in_market_premium"', "cost_of_equity_pct", "6.8"),
        ("inputs.issuance_cost_pct = 0.15", "cost_of_debt_pct", "4.65"),
        ("inputs.debt_base_pct = 0.3", "cost_of_debt_pct", "1.8"),
        ('formula.relever = "with_tax"', "equity_beta", "0.72"),
        ("inputs.debt_beta = 0.1", "equity_beta", "0.7"),
        (
            "inputs.size_premium_pct = 1\ninputs.liquidity_premium_pct = 2",
            "cost_of_equity_pct",
            "10",
        ),
        ('formula.wacc = "post_tax"', "wacc_pct", "5.3"),
        ('formula.wacc = "pre_tax"', "wacc_pct", "6.625"),
        (
            'inputs.country_premium_pct = {rule = "country_spread", year = 0}',
            "country_premium_pct",
            "0.70",
        ),
        (
            'inputs.country_premium_pct = {rule = "country_spread", year = 0, measure = '
            '"cds_spread"}',
            "country_premium_pct",
            "0.89",
        ),
        (
            'inputs.risk_free_pct = {rule = "yield_average", country = "DE", source = "ecb", '
            "years = [-1, -1]}",
            "risk_free_pct",
            "1.57",
        ),
        # The review's Table 3 has AA at 0.70 and A+ at 0.85, and Aa3 lies halfway
        (
            'inputs.debt_premium_pct = {rule = "rating_spread", year = 0, rating = "Aa3"}',
            "debt_premium_pct",
            "0.775",
        ),
    ],
)
def test_each_of_the_reviews_alternatives_can_be_written_in_a_file(change, name, value):
    assert row(change)[name] == Decimal(value)


def test_debt_at_euribor_and_betas_unlevered_without_tax():
    headings = ["Industry Name", "Number of firms", "Beta", "D/E Ratio", "Tax rate"]
    table = [
        [*headings, "Unlevered beta", "Unlevered beta corrected for cash"],
        ["Utility (Water)", 10, 0.8484, 1.0747, 0.1564, 0.445, 0.4602],
    ]
    rates = months(2014, 2014, lambda _, month: round(0.308 + (-1) ** month / 10, 3))
    cli(
        "import", write("e.csv", euribor_csv(rates)), write("betaEurope16.xlsx", xlsx({"S": table}))
    )
    euribor = (
        'inputs.debt_base_pct = {rule = "euribor_average", tenor = "6M", years = [0, 0], round = 2}'
    )
    assert row(euribor)["cost_of_debt_pct"] == Decimal("0.31") + Decimal("1.5")
    rule = 'rule = "beta_average", region = "Europe", industry = "Utility (Water)", years = [0, 0]'
    for variant, beta in ("no_tax", 0.8484 / 2.0747), ("cash_corrected", 0.4602):
        found = row(f'inputs.asset_beta = {{{rule}, unlever = "{variant}"}}', 2017)
        assert float(found["asset_beta"]) == pytest.approx(beta, abs=1e-4)


def test_peers_are_chosen_by_rating_and_currency():
    # Czechia shares Estonia's rating but not its currency, so its yield must not count.
    cli("import", write("cz.csv", ecb_csv(months(2018, 2018, 9), "CZ")))
    rule = 'rule = "peer_spread", source = "oecd", over = "DE", years = [-2, -2], round = 2'
    change = (
        "inputs.country_premium_pct = "
        f'{{{rule}, within_notches = 1, currency = "EUR", rating_year = -1}}'
    )
    assert row(change, 2020)["country_premium_pct"] == Decimal("0.43")


def test_a_child_changes_only_what_it_names_and_cites_only_what_is_unchanged():
    found = row(
        "inputs.risk_free_pct.years = [-6, -2]\nsectors.heat-producer = false", 2020, "ee-2019"
    )
    assert (found.sector, found["risk_free_pct"], found["asset_beta"]) == (
        "heat-network",
        Decimal("0.50"),
        Decimal("0.359"),
    )
    assert found.inputs["risk_free_pct"].cite == ""
    assert found.inputs["gearing_pct"].cite.endswith("2019, clause 1")
    assert "not a rate in force" in " ".join(regwacc.derive("mine.toml", 2020).notes)


def test_a_childs_input_for_all_sectors_outranks_the_parents_by_sector():
    assert row("inputs.asset_beta = 0.9", 2020, "ee-2019")["asset_beta"] == Decimal("0.9")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_printed_method_is_a_start_for_ones_own(encoding):
    write("fi-2009.toml", cli("methods", "fi-2009").stdout.replace("\n", "\r\n").encode(encoding))
    own = regwacc.derive("fi-2009.toml", 2009)
    assert (own.method.name, own.rows[0]["wacc_pct"]) == ("fi-2009-own", Decimal("9.36"))


@pytest.mark.parametrize("name", shipped())
def test_a_stored_definition_gives_the_same_method(name):
    method = regwacc.load_method(name)
    assert from_json(name, to_json(method)).rules == method.rules


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "= 2\n",
            '= {rule = "yield_avg"}\n',
            'inputs.risk_free_pct.rule: unknown rule "yield_avg". Did you mean yield_average',
        ),
        (
            "= 2\n",
            '= {rule = "constant", value = 2, rund = 2}\n',
            "inputs.risk_free_pct.rund: unknown key. Did you mean round",
        ),
        (
            "= 2\n",
            '= {rule = "yield_average", source = "ecb", years = [-2, -11]}\n',
            "inputs.risk_free_pct: years = .* runs backwards",
        ),
        (
            "= 2\n",
            '= {rule = "yield_average", source = "ecb", years = [2009, 2018]}\n',
            r"years\[0\]: counts years back",
        ),
        (
            "= 2\n",
            '= {rule = "yield_average", source = "imf", years = [-2, -2]}\n',
            "source: .*Known: ecb, oecd",
        ),
        ("= 2\n", '= "a"\na = "risk_free_pct"\n', "the inputs form a cycle"),
        ("= 2\n", '= "rate"\n', 'inputs.risk_free_pct: no input "rate"'),
        ("= 2\n", "= inf\n", "inputs.risk_free_pct: .*not a usable number"),
        ("= 2\n", '= {rule = "range", low = 3, high = 2}\n', "above high"),
        ("asset_beta = 0.4\n", "", "sectors.grid.asset_beta: is missing"),
        (
            "tax_pct = 20",
            "tax_pct = 20\ndebt_bta = 0.1",
            "inputs.debt_bta: unknown key.*Did you mean debt_beta",
        ),
        (
            "gearing_pct = 50",
            "gearing_pct = 100",
            "inputs.gearing_pct: 100 must be from 0 to below 100",
        ),
        (
            "gearing_pct = 50",
            'gearing_pct = {rule = "sum", of = [60, 40]}',
            "gearing_pct: 100 must be",
        ),
        ('"no_tax" }', '"no_tax", relevr = 1 }', "formula.relevr: unknown key"),
        ("title", "titel", "titel: unknown key. Did you mean title"),
        ("title", 'extends = "bad.toml"\ntitle', "extends: the files form a cycle"),
        ("[sectors.grid]", "[sectors.grid", "not valid TOML"),
        ("[sectors.grid]", "#" * 1_000_000, "1 MB"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_file_gets_a_message_with_the_file_and_the_key(old, new, message):
    with pytest.raises(InputError, match=rf"^bad\.toml.*{message}"):
        regwacc.derive(write("bad.toml", PLAIN.replace(old, new)), 2020)


VALUES = [
    "0",
    "-1",
    "1e400",
    "nan",
    "true",
    "false",
    '""',
    '"water"',
    "[]",
    "[1]",
    "[[1, 2]]",
    "{}",
    "{rule = 1}",
    "2020-01-01",
    "1e-999",
]


@pytest.mark.parametrize("name", shipped())
@settings(max_examples=40)
@given(place=st.integers(0, 500), value=st.sampled_from([None, *VALUES]))
def test_a_damaged_method_file_works_or_is_refused_by_name(name, place, value):
    lines = [line for line in shipped()[name].read_text("utf-8").splitlines() if line]
    key = lines[place % len(lines)].split("=")[0].strip("[] ")
    lines[place % len(lines)] = f"{key} = {value}" if value else ""
    try:
        method = regwacc.derive(write("damaged.toml", "\n".join(lines)), 2020).method
        if place % 4 == 0:
            check(method, Market())
    except InputError as error:
        assert str(error).startswith("damaged.toml") or "year" in str(error)
