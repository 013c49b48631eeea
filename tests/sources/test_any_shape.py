"""One price history and one register, written in random shapes, languages, units and zones."""

import random
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from regwacc.errors import InputError
from regwacc.evidence.betas import estimate
from sources.accounts.register import read_register
from sources.errors import BadInput
from sources.prices.reader import read_price_file
from tests.support import xlsx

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
SPELLINGS = [
    lambda day: f"{day:%Y-%m-%d}",
    lambda day: f"{day:%d.%m.%Y}",
    lambda day: f"{day:%d/%m/%Y}",
    lambda day: f"{day.month}/{day.day}/{day.year}",
    lambda day: f"{day:%d-%b-%Y}",
]
ZONES = [
    lambda day: str(datetime(day.year, day.month, day.day, tzinfo=BERLIN)),
    lambda day: str(datetime(day.year, day.month, day.day, tzinfo=BERLIN).astimezone(UTC)),
    lambda day: f"{day:%Y-%m-%d}T16:30:00Z",
]


def history():
    """The index's closes, and each company's columns."""
    draw = np.random.default_rng(7)
    market = draw.normal(0, 0.01, len(DAYS))
    companies = {}
    for name, beta, start in ("Alpha", 0.9, 50), ("Bravo", 0.4, 8):
        close = (start * np.cumprod(1 + beta * market + draw.normal(0, 0.008, len(DAYS)))).round(2)
        companies[name] = {
            "close": close,
            "high": (close * (1 + draw.uniform(0, 0.01, len(DAYS)))).round(2),
            "low": (close * (1 - draw.uniform(0, 0.01, len(DAYS)))).round(2),
            "volume": draw.lognormal(10, 0.6, len(DAYS)).astype(int),
            "change": (100 * np.diff(close, prepend=close[0]) / close).round(2),
        }
    return pd.Series(1000 * np.cumprod(1 + market), DAYS, name="index"), companies


INDEX, COMPANIES = history()


def true_beta(name):
    """By numpy, on the Fridays' closes."""
    share, index = COMPANIES[name]["close"][4::5], INDEX.to_numpy()[4::5]
    return np.polyfit(index[1:] / index[:-1], share[1:] / share[:-1], 1)[0]


def saved(sheets, draw):
    """As a workbook, or as text with some encoding, separator and decimal mark."""
    if len(sheets) > 1 or draw.random() < 0.2:
        return "file.xlsx", xlsx(sheets)
    separator, mark = draw.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
    [table] = sheets.values()
    lines = (
        separator.join(f"{c:.2f}".replace(".", mark) if type(c) is float else str(c) for c in row)
        for row in table
    )
    text = draw.choice(["\n", "\r\n"]).join(lines)
    return "file.csv", text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))


def price_sheets(draw, words):
    """The tables by sheet, and the companies in them."""
    spell = draw.choice([*SPELLINGS, *ZONES])
    fields = ["close", *draw.sample(FIELDS[3:], draw.randint(0, 4))]
    draw.shuffle(fields)
    places = list(range(len(DAYS)))[:: draw.choice([1, -1])]
    pairs = [(name, field) for name in COMPANIES for field in fields]

    def line(place, columns):
        return [spell(DAYS[place]), *(COMPANIES[n][f][place].item() for n, f in columns)]

    def alone(name):
        top = [words["date"], *(words[field] for field in fields)]
        return [top, *(line(place, [(name, field) for field in fields]) for place in places)]

    shape = draw.choice(["one", "wide", "long", "sheets", "two rows", "flattened", "side by side"])
    if shape == "one":
        return {"Prices": alone("Alpha")}, ["Alpha"]
    if shape == "sheets":
        return {name: alone(name) for name in COMPANIES}, list(COMPANIES)
    if shape == "wide":
        closes = [(name, "close") for name in COMPANIES]
        table = [[words["date"], *COMPANIES], *(line(place, closes) for place in places)]
    elif shape == "long":
        rows = [[name, *row] for name in COMPANIES for row in alone(name)[1:]]
        table = [[words["company"], *alone("Alpha")[0]], *rows]
    elif shape == "two rows":
        tops = [[name for name, _ in pairs], [words[field] for _, field in pairs]]
        draw.shuffle(tops)
        table = [["", *tops[0]], [words["date"], *tops[1]], *(line(p, pairs) for p in places)]
    elif shape == "flattened":
        top = [words["date"], *(f"{name}_{words[field]}" for name, field in pairs)]
        table = [top, *(line(place, pairs) for place in places)]
    else:
        rows = zip(places, reversed(places), strict=True)
        table = [[words["date"], "Alpha", words["date"], "Bravo"]]
        table += [line(a, [("Alpha", "close")]) + line(b, [("Bravo", "close")]) for a, b in rows]
    return {"Prices": table}, list(COMPANIES)


def headings(draw, names, known, unknown):
    """One language's, in half of the draws with some that we do not know; and whether all are."""
    words = dict(zip(names, draw.choice(known), strict=True))
    strange = draw.sample(names, draw.choice([0, draw.randint(1, len(names))]))
    return words | {name: unknown[names.index(name)] for name in strange}, not strange


def assert_names_the_cause(error, file):
    assert file in str(error)
    assert "--column" in str(error)


@pytest.mark.parametrize("seed", range(150))
def test_prices_give_the_true_betas_or_a_refusal(seed):
    draw = random.Random(seed)
    words, all_known = headings(draw, FIELDS, KNOWN_PRICE_HEADINGS, UNKNOWN_PRICE_HEADINGS)
    sheets, names = price_sheets(draw, words)
    file, body = saved(sheets, draw)
    try:
        betas = [estimate(share, INDEX).equity_beta for share in read_price_file(file, body).series]
    except (BadInput, InputError) as error:
        assert not all_known, error
        assert_names_the_cause(error, file)
    else:
        assert betas == pytest.approx(list(map(true_beta, names)))


ASSETS = [
    ("Pump", 1200.0, date(2020, 1, 15), 5, None),
    ("Pipe", 2500000.0, date(2004, 11, 30), 40, None),
    ("Van", 36500.0, date(2016, 3, 7), 8, date(2021, 6, 25)),
]
COLUMNS = ("asset", "cost", "acquired", "life", "disposed")
KNOWN_REGISTERS = [
    ("Asset", "Acquisition cost", "Purchase date", "Useful life", "Disposal date"),
    ("Bezeichnung", "Anschaffungskosten", "Anschaffungsdatum", "Nutzungsdauer", "Abgangsdatum"),
    ("Põhivara", "Soetusmaksumus", "Soetamise kuupäev", "Kasulik eluiga", "Maha kantud"),
    ("Hyödyke", "Hankintameno", "Hankintapäivä", "Pitoaika", "Luovutuspäivä"),
]
UNKNOWN_REGISTER = ("Varlık", "Maliyet", "Edinme", "Ömür", "Elden çıkarma")
COST_UNITS = {"": 1, " (EUR)": 1, " (EUR thousand)": 1000, " in TEUR": 1000, " (tuh €)": 1000}
LIFE_UNITS = {"": 1, " (years)": 1, " (months)": 12, " in Monaten": 12, " (kk)": 12, " (kuud)": 12}


@pytest.mark.parametrize("seed", range(150))
def test_a_register_gives_the_true_assets_or_a_refusal(seed):
    draw = random.Random(seed)
    words, all_known = headings(draw, COLUMNS, KNOWN_REGISTERS, UNKNOWN_REGISTER)
    cost_unit, life_unit = draw.choice(list(COST_UNITS)), draw.choice(list(LIFE_UNITS))
    spell = draw.choice(SPELLINGS)
    columns = [
        [words["asset"], *(asset[0] for asset in ASSETS)],
        [words["cost"] + cost_unit, *(asset[1] / COST_UNITS[cost_unit] for asset in ASSETS)],
        [words["acquired"], *(spell(asset[2]) for asset in ASSETS)],
        [words["life"] + life_unit, *(asset[3] * LIFE_UNITS[life_unit] for asset in ASSETS)],
        [words["disposed"], *(spell(asset[4]) if asset[4] else "" for asset in ASSETS)],
        *draw.sample([["Room", "#REF!", 7, "?"], ["Book value", 1.5, -2.5, "n/a"]], k=seed % 3),
    ]
    draw.shuffle(columns)
    title = [["Fixed assets"], []] if draw.random() < 0.3 else []
    file, body = saved({"Assets": [*title, *map(list, zip(*columns, strict=True))]}, draw)
    try:
        frame, _ = read_register(file, body)
    except BadInput as error:
        assert not all_known, error
        assert_names_the_cause(error, file)
    else:
        found = frame[["asset", "cost", "acquired", "life_years", "disposed"]]
        assert list(found.itertuples(index=False, name=None)) == ASSETS
