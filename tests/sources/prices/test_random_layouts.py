"""One price history is written in random shapes, languages, units and zones."""

import random
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from regwacc.errors import InputError
from regwacc.evidence.betas import estimate
from sources.errors import BadInput
from sources.prices.reader import read_price_file
from tests.sources.saving import (
    DATE_SPELLINGS,
    assert_names_the_cause,
    random_headings,
    saved_at_random,
)

DAYS = pd.bdate_range("2022-01-03", periods=260)
BERLIN, UTC = ZoneInfo("Europe/Berlin"), ZoneInfo("UTC")
FIELDS = ("date", "company", "close", "high", "low", "volume", "change")
KNOWN_PRICE_HEADINGS = [
    ("Date", "Ticker", "Close", "High", "Low", "Volume", "Change %"),
    ("Datum", "Aktie", "Schlusskurs", "Hoch", "Tief", "Volumen", "Veränderung"),
    ("Data", "Titolo", "Chiusura", "Massimo", "Minimo", "Volumi", "Var. %"),
    ("Kuupäev", "Aktsia", "Sulgemishind", "Kõrgeim hind", "Madalaim hind", "Käive", "Muutus"),
    ("Päivämäärä", "Yhtiö", "Päätöskurssi", "Ylin", "Alin", "Vaihto", "Muutos"),
]
UNKNOWN_PRICE_HEADINGS = ("Tarih", "Hisse", "Kapanış", "Yüksek", "Düşük", "Hacim", "Fark")
ZONES = [
    lambda day: str(datetime(day.year, day.month, day.day, tzinfo=BERLIN)),
    lambda day: str(datetime(day.year, day.month, day.day, tzinfo=BERLIN).astimezone(UTC)),
    lambda day: f"{day:%Y-%m-%d}T16:30:00Z",
]


def history():
    """Return the index's closes, and each company's columns."""
    draw = np.random.default_rng(7)
    market = draw.normal(0, 0.01, len(DAYS))
    companies = {}
    for name, beta, start in ("Alpha", 0.9, 50), ("Bravo", 0.4, 8):
        close = (start * np.cumprod(1 + beta * market + draw.normal(0, 0.008, len(DAYS)))).round(2)
        companies[name] = {
            "close": close,
            "high": (close * (1 + draw.uniform(-0.002, 0.01, len(DAYS)).clip(0))).round(2),
            "low": (close * (1 - draw.uniform(-0.002, 0.01, len(DAYS)).clip(0))).round(2),
            "volume": draw.lognormal(10, 0.6, len(DAYS)).astype(int),
            "change": (100 * np.diff(close, prepend=close[0]) / close).round(2),
        }
    return pd.Series(1000 * np.cumprod(1 + market), DAYS, name="index"), companies


INDEX, COMPANIES = history()


def true_beta(name):
    """Return the slope that numpy fits to the returns from Friday to Friday."""
    share, index = COMPANIES[name]["close"][4::5], INDEX.to_numpy()[4::5]
    return np.polyfit(index[1:] / index[:-1], share[1:] / share[:-1], 1)[0]


def price_sheets(draw, headings):
    """Return the tables by sheet, and the names of the companies in them."""
    spell = draw.choice([*DATE_SPELLINGS, *ZONES])
    fields = ["close", *draw.sample(FIELDS[3:], draw.randint(0, 4))]
    if {"high", "low"} & {*fields}:  # one of them alone cannot be told from another company
        fields = list(dict.fromkeys([*fields, "high", "low"]))
    draw.shuffle(fields)
    places = list(range(len(DAYS)))[:: draw.choice([1, -1])]
    pairs = [(name, field) for name in COMPANIES for field in fields]

    def line(place, columns):
        return [spell(DAYS[place]), *(COMPANIES[n][f][place].item() for n, f in columns)]

    def alone(name):
        top = [headings["date"], *(headings[field] for field in fields)]
        return [top, *(line(place, [(name, field) for field in fields]) for place in places)]

    shape = draw.choice(["one", "wide", "long", "sheets", "two rows", "flattened", "side by side"])
    if shape == "one":
        return {"Prices": alone("Alpha")}, ["Alpha"]
    if shape == "sheets":
        return {name: alone(name) for name in COMPANIES}, list(COMPANIES)
    if shape == "wide":
        closes = [(name, "close") for name in COMPANIES]
        table = [[headings["date"], *COMPANIES], *(line(place, closes) for place in places)]
    elif shape == "long":
        rows = [[name, *row] for name in COMPANIES for row in alone(name)[1:]]
        table = [[headings["company"], *alone("Alpha")[0]], *rows]
    elif shape == "two rows":
        tops = [[name for name, _ in pairs], [headings[field] for _, field in pairs]]
        draw.shuffle(tops)
        table = [["", *tops[0]], [headings["date"], *tops[1]], *(line(p, pairs) for p in places)]
    elif shape == "flattened":
        top = [headings["date"], *(f"{name}_{headings[field]}" for name, field in pairs)]
        table = [top, *(line(place, pairs) for place in places)]
    else:
        rows = zip(places, reversed(places), strict=True)
        table = [[headings["date"], "Alpha", headings["date"], "Bravo"]]
        table += [line(a, [("Alpha", "close")]) + line(b, [("Bravo", "close")]) for a, b in rows]
    return {"Prices": table}, list(COMPANIES)


@pytest.mark.parametrize("seed", range(150))
def test_prices_give_the_true_betas_or_a_refusal(seed):
    draw = random.Random(seed)
    headings, all_known = random_headings(
        draw, FIELDS, KNOWN_PRICE_HEADINGS, UNKNOWN_PRICE_HEADINGS
    )
    sheets, names = price_sheets(draw, headings)
    file, body = saved_at_random(sheets, draw)
    try:
        betas = [estimate(share, INDEX).equity_beta for share in read_price_file(file, body).series]
    except (BadInput, InputError) as error:
        assert not all_known, error
        assert_names_the_cause(error, file)
    else:
        assert betas == pytest.approx(list(map(true_beta, names)))
