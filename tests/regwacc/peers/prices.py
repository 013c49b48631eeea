"""Made-up prices and accounts, and what numpy makes of them."""

import numpy as np
import pandas as pd

import regwacc
from tests.support import own_csv, write

DAYS = pd.bdate_range("2018-01-01", "2022-12-31", name="Date")
_RANDOM = np.random.default_rng(7)
_MOVES = _RANDOM.normal(0, 0.01, len(DAYS))
INDEX = pd.Series(300 * np.cumprod(1 + _MOVES), DAYS)
SHARES = {
    name: pd.Series(20 * np.cumprod(1 + beta * _MOVES + _RANDOM.normal(0, 0.008, len(DAYS))), DAYS)
    for name, beta in {"alpha": 0.6, "bravo": 0.9, "carlo": 1.2}.items()
}
GEARINGS = {"alpha": 40, "bravo": 50, "carlo": 20}
WINDOW = slice("2019", "2021")  # that of the set for 2022

METHOD = """
title = "Made up"
country = "IT"
formula = {{ wacc = "pre_tax", relever = "{relever}" }}
groups.grids = {{ companies = {companies}, index = "Bourse", years = [-3, -1] }}
sectors.grid = {{}}
[inputs]
risk_free_pct = 2
country_premium_pct = 0
debt_premium_pct = 1
market_premium_pct = 5
tax_pct = 25
asset_beta = {{ rule = "peer_beta", group = "grids"{options} }}
gearing_pct = {{ rule = "peer_gearing", group = "grids" }}
{more}
"""


def method(companies=("alpha",), relever="no_tax", options="", more=""):
    text = METHOD.format(companies=list(companies), relever=relever, options=options, more=more)
    return write("grids.toml", text)


def price_file(name, close, **columns):
    return write(name, pd.DataFrame({"Close": close, **columns}).to_csv(index_label="Date"))


def load(*files, **options):
    imported = regwacc.import_data(files, **{"prices": True, "currency": "EUR"} | options)
    assert not imported.refusals
    return imported


def load_own(*figures):
    assert not regwacc.import_data([write("accounts.csv", own_csv(*figures))]).refusals


def load_gearings(gearings=GEARINGS):
    years = range(2018, 2023)
    load_own(*((f"gearing_pct.{n}", f"{y}-12", g) for n, g in gearings.items() for y in years))


def weekly_returns(share, index=INDEX, window=WINDOW):
    closes = pd.concat([index, share], axis=1, join="inner").loc[window]
    return closes.resample("W").last().dropna().pct_change().iloc[1:]


def numpy_beta(share, index=INDEX, window=WINDOW):
    return np.polyfit(*weekly_returns(share, index, window).to_numpy().T, 1)[0]


def figure(result, label):
    return float(next(f.value for f in result.figures() if f.label == label))
