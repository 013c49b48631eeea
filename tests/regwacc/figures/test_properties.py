"""What must hold for any inputs."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regwacc
from regwacc.analysis.diff import bridges
from regwacc.analysis.sensitivity import composition
from regwacc.figures.figure import Figure, round_half_up
from regwacc.figures.formulas import debt_to_equity, relever, unlever
from regwacc.market.known import Market, open_market
from regwacc.sets.derivation import derive_set

rates = st.decimals("-1", "9", places=2)
betas = st.decimals("0.1", "2", places=3)
shares = st.decimals("1", "90", places=1)
METHODS = {name: regwacc.load_method(name) for name in ("ee-2019", "ee-2014", "fi-2009")}
what_ifs = st.fixed_dictionaries(
    {},
    optional={
        "risk_free_pct": rates,
        "market_premium_pct": rates,
        "asset_beta": betas,
        "gearing_pct": shares,
        "tax_pct": shares,
        "debt_beta": betas,
    },
)


@given(rates, betas, shares)
def test_with_no_premia_and_no_tax_wacc_does_not_depend_on_gearing(risk_free, beta, gearing):
    inputs = {
        "risk_free_pct": risk_free,
        "asset_beta": beta,
        "gearing_pct": gearing,
        "country_premium_pct": 0,
        "debt_premium_pct": 0,
    }
    result = derive_set(METHODS["ee-2019"], 2020, Market(), inputs)
    assert result.rows[0]["wacc_pct"] == round_half_up(risk_free + beta * 5, 2)  # the review's 2a


@given(betas, shares, st.none() | shares, st.none() | betas)
def test_unlevering_undoes_relevering(beta, gearing, tax, debt_beta):
    terms = debt_to_equity(Figure(gearing)), tax and Figure(tax), debt_beta and Figure(debt_beta)
    assert abs(unlever(relever(Figure(beta), *terms), *terms).value - beta) < Decimal("1e-40")


@settings(max_examples=25)
@given(what_ifs, what_ifs)
def test_the_parts_of_a_diff_add_up_and_leave_only_rounding_over(one, other):
    before, after = (
        derive_set(METHODS["fi-2009"], y, Market(), x) for y, x in [(2009, one), (2026, other)]
    )
    for bridge in bridges(before, after):
        assert sum(part.effect_bp for part in bridge.parts) == 100 * (
            bridge.after["wacc_pct"] - bridge.before["wacc_pct"]
        )
        assert all(
            abs(part.effect_bp) < Decimal("1.05")
            for part in bridge.parts
            if part.name == "rounding"
        )


@given(what_ifs)
def test_the_layers_of_a_wacc_add_up(inputs):
    result = derive_set(METHODS["fi-2009"], 2009, Market(), inputs)
    layers = composition(result.rows[0], result.method.header.formula)
    assert abs(sum(layers.values()) - result.rows[0]["wacc_pct"]) <= Decimal("0.005001")


def test_no_set_uses_data_from_after_its_windows(made_up_home):
    # By the papers: the last yield, and the last edition, that the set for year 0 may use.
    limits = {
        "ee-2019": ((-2, 12), (-1, 1)),
        "ee-2014": ((-1, 12), (0, 1)),
        "fi-2009": ((0, 2), (0, 2)),
    }

    @given(st.sampled_from(list(METHODS)), st.integers(2005, 2032))
    def holds(name, year):
        for figure in derive_set(METHODS[name], year, market).figures():
            if figure.period:
                offset, month = limits[name][not figure.series.startswith("yield")]
                assert f"{figure.period}-12"[:7] <= f"{year + offset}-{month:02}"

    with open_market() as market:
        holds()


@pytest.mark.parametrize(
    ("value", "rounded"),
    [("4.515", "4.52"), ("-0.505", "-0.51"), ("4.605", "4.61"), ("-0.001", "0.00")],
)
def test_rounds_half_away_from_zero(value, rounded):
    assert str(round_half_up(Decimal(value), 2)) == rounded
