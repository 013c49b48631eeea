"""The betas of real share prices are worked out again with pandas."""

import pandas as pd
import pytest

from tests.support import answer, column, data


def weekly_beta(share, index):
    closes = [
        pd.read_csv(path, index_col="Date", parse_dates=True)[name]
        for path, name in [(share, "Adj Close"), (index, "Close")]
    ]
    returns = pd.concat(closes, axis=1, join="inner").dropna().resample("W").last().pct_change()
    return returns.cov().iloc[0, 1] / returns["Close"].var()


def test_the_italian_networks_against_the_stoxx_600():
    prices = [data(f"prices/{name}.csv") for name in ("terna", "snam", "italgas")]
    found = answer("beta", *prices, "--index", data("prices/stoxx600.csv"))
    expected = [weekly_beta(share, data("prices/stoxx600.csv")) for share in prices]
    assert column(found, "equity_beta") == pytest.approx(expected, abs=1e-6)
    assert [round(beta, 3) for beta in expected] == [0.643, 0.744, 0.647]  # docs/evidence.md
    assert column(found, "observations") == [261] * 3
    assert round(found["group"]["median"]["equity_beta"], 3) == 0.647
    assert (
        answer("beta", prices[0], "--index", data("prices/dax_stooq.csv"))["rows"][0]["first_day"]
        == "2018-01-02"
    )
