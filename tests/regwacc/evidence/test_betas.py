"""Simulated prices have a known beta, and the adjustments are worked out again with pandas."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import regwacc
from regwacc.evidence.betas import Window, estimate, rolling
from tests.support import answer, cli, write

DAILY = Window("daily")


def simulated(seed, beta=0.8, lagged=0.0, days=500):
    random = np.random.default_rng(seed)
    market = random.normal(0, 0.01, days + 1)
    share = beta * market[1:] + lagged * market[:-1] + random.normal(0, 0.01, days)
    dates = pd.bdate_range("2018-01-01", periods=days)
    return [
        pd.Series(100 * np.cumprod(1 + r), dates, name=name)
        for name, r in [("share", share), ("index", market[1:])]
    ]


def files(share, index):
    for series in share, index:
        series.rename("Close").to_csv(f"{series.name}.csv", index_label="Date")
    return "share.csv", "--index", "index.csv"


def test_estimates_are_unbiased_and_their_intervals_cover_95_per_cent():
    found = [estimate(*simulated(seed), DAILY) for seed in range(200)]
    error = 1 / np.sqrt(499)  # σ(noise) / (σ(market) · √n)
    assert np.mean([e.equity_beta for e in found]) == pytest.approx(
        0.8, abs=3 * error / np.sqrt(200)
    )
    assert np.mean([e.standard_error for e in found]) == pytest.approx(error, rel=0.02)
    assert 0.90 <= np.mean([e.ci_low < 0.8 < e.ci_high for e in found]) <= 0.99
    assert np.mean([e.r_squared for e in found]) == pytest.approx(0.64 / 1.64, abs=0.01)


def test_dimson_recovers_a_beta_that_comes_with_a_lag():
    found = [estimate(*simulated(seed, 0.5, lagged=0.4), DAILY) for seed in range(100)]
    assert np.mean([e.equity_beta for e in found]) == pytest.approx(0.5, abs=0.02)
    assert np.mean([e.dimson_beta for e in found]) == pytest.approx(0.9, abs=0.025)
    assert (
        np.mean([abs(e.dimson_beta - 0.9) < 1.96 * e.dimson_standard_error for e in found]) >= 0.88
    )


def test_the_adjustments_and_rolling_betas_by_other_arithmetic():
    share, index = simulated(1)
    found, y, x = estimate(share, index, DAILY), share.pct_change(), index.pct_change()
    beta, precision = y.cov(x) / x.var(), found.standard_error**-2
    assert found.equity_beta == pytest.approx(beta)
    assert found.blume_beta == pytest.approx((2 * beta + 1) / 3)
    assert found.vasicek_beta == pytest.approx((beta * precision + 4) / (precision + 4))
    assert rolling(share, index, DAILY, 1).iloc[-1] == pytest.approx(
        y[-252:].cov(x[-252:]) / x[-252:].var()
    )


def test_one_table_with_a_column_a_company_gives_the_same_and_draws():
    share, index = simulated(1)
    pd.concat([share, index], axis=1).to_csv("all.csv", index_label="Date", sep=";", decimal=",")
    found = answer("beta", "all.csv", "--index", "index", "--chart", "b.svg", "--rolling-years", 1)
    assert found["rows"] == answer("beta", *files(share, index))["rows"]
    assert "mark-line" in Path("b.svg").read_text("utf-8")


def test_a_stored_beta_serves_a_method_and_its_prices_are_archived(home):
    command = "beta", *files(*simulated(1)), "--gearing", 40, "--tax", 25, "--debt-beta", 0.1
    (row,) = answer(*command, "--store", "Mine")["rows"]
    assert row["asset_beta"] == pytest.approx((row["equity_beta"] + 0.1 * 0.5) / 1.5)
    write(
        "m.toml",
        'extends = "ee-2019"\n[sectors.gas-distribution.asset_beta]\nrule = '
        '"beta_average"\nseries = "mine"\nyears = [-1, -1]',
    )
    cli("rebuild")
    (used,) = regwacc.derive("m.toml", 2021).sector("gas-distribution")
    assert float(used["asset_beta"]) == pytest.approx(row["asset_beta"])
    assert regwacc.derive("m.toml", 2020).sector("gas-distribution")[0].status == "missing"
    digest = hashlib.sha256(Path("share.csv").read_bytes()).hexdigest()
    assert (home / "raw" / digest[:2] / digest).exists()
    assert digest in cli("explain", 2021, "gas-distribution", "--method", "m.toml").stdout


@pytest.mark.parametrize(
    ("spoil", "status", "message"),
    [
        (
            lambda s, i: (s[:30], i),
            2,
            "share.csv: too few observations: 5 weekly returns from 2018-01-01",
        ),
        (lambda s, i: (s[:100], i[200:]), 2, "share.csv (2018-01-01 to 2018-05-18) and index.csv"),
        (lambda s, i: (s, i * 0 + 5), 2, "index.csv: it is flat from 2018-01-01"),
        (
            lambda s, i: (s.mask(s.index == "2018-03-01", 0), i),
            2,
            "share.csv, line 45: Close is 0 on 2018-03-01",
        ),
        (
            lambda s, i: (s.where(s.index < "2018-03-01", s / 2), i),
            0,
            "% on 2018-03-01. If that is an unadjusted split",
        ),
    ],
)
def test_bad_prices_are_named_by_file_and_date(spoil, status, message):
    assert message in cli("beta", *files(*spoil(*simulated(1))), status=status).stderr


STORED = """extends = "ee-2019"
inputs.asset_beta = { rule = "beta_average", series = "mine", years = [0, 0] }
"""


@pytest.mark.parametrize(
    ("options", "more", "warning"),
    [
        (["--tax", 0], "", ""),
        (["--tax", 24], 'formula.relever = "with_tax"\ninputs.tax_pct = 20', ""),
        (["--tax", 24], "", "was unlevered with tax and with a debt beta of 0, but"),
        (["--tax", 0], 'formula.relever = "with_tax"\ninputs.tax_pct = 20', "relevers with tax"),
        (["--tax", 0, "--debt-beta", 0.1], "", "a debt beta of 0.1, but"),
    ],
)
def test_a_set_warns_if_it_relevers_a_stored_beta_in_another_way(options, more, warning):
    cli("beta", *files(*simulated(1)), "--gearing", 40, *options, "--store", "mine")
    notes = regwacc.derive(write("m.toml", STORED + more), 2020).notes
    assert [warning in note for note in notes if "was unlevered" in note] == [True] * bool(warning)


def test_storing_refuses_another_year_than_the_end_implies_and_names_the_sets_that_move():
    command = "beta", *files(*simulated(1)), "--tax", 0, "--store", "mine"
    cli(*command, "--gearing", 40, "--end", "2019-12-31")
    before = regwacc.derive(write("m.toml", STORED), 2020).records()
    cli("store", 2020, "--method", "m.toml")
    refused = cli(*command, "--gearing", 60, "--end", "2020-12-31", status=2).stderr
    assert "the prices end on 2019-11-29, which would give that of January 2020" in refused
    assert regwacc.derive("m.toml", 2020).records() == before
    assert "Stored set m 2020 moved" in cli(*command, "--gearing", 60).stderr
