"""A method that rolls forward on real prices and rates. The right values are numpy's."""

import pytest

import regwacc
from flows import steps
from regwacc.analysis.peers import peer_tables
from regwacc.analysis.series import series_to_pull
from regwacc.intake.pull import pull
from tests.support import cli, data, shared

NAMES = (
    "risk_free_pct debt_premium_pct asset_beta gearing_pct tax_pct inflation_pct "
    "cost_of_equity_pct wacc_pct real_wacc_pct"
)
SETS = {
    2021: ([1.96, 2.39, 0.497, 45.54, 27.806, 1.67, 6.52, 6.90, 5.14], "provisional"),
    2022: ([1.82, 2.30, 0.433, 45.97, 27.806, 1.68, 5.76, 6.20, 4.45], "final"),
    2023: ([1.70, 2.17, 0.420, 45.53, 27.81, 2.05, 5.48, 5.90, 3.77], "final"),
}
PEERS = {
    "terna": [156, 0.6400, 41.41, 0.4164],
    "snam": [156, 0.7621, 44.08, 0.4702],
    "italgas": [156, 0.6621, 51.10, 0.3748],
}


def test_the_made_up_regulators_decision_rolls_forward(mirror):
    prices = [data(f"prices/{name}.csv") for name in (*PEERS, "stoxx600")]
    cli("import", *prices, "--prices", "--currency", "EUR")
    cli("import", data("series/fred_BAA10Y_2026-07.csv"), "--as", "baa_spread_pct")
    cli("import", shared("cases/decision/accounts.csv"))
    method = regwacc.load_method(shared("cases/decision/networks.toml"))
    wanted = series_to_pull([], [method])
    assert steps.load_pulls([pull("ecb", wanted), pull("oecd", wanted)]) == []
    *sets, last = (x.result for x in steps.derive_and_store([method], [*SETS, 2024]).sets)
    assert {
        each.year: ([float(each.rows[0][name]) for name in NAMES.split()], each.status)
        for each in sets
    } == SETS
    assert last.status == "missing"
    (table,) = peer_tables(sets[-1])
    for company in table.companies:
        places = {"returns": 0, "equity_beta": 4, "gearing_pct": 2, "asset_beta": 4}
        found = [float(company.figures[name].rounded(n).value) for name, n in places.items()]
        assert found == pytest.approx(PEERS[company.name])
