"""One register is written in random orders, languages and units."""

import random
from datetime import date

import pytest

from sources.accounts.register import read_register
from sources.errors import BadInput
from tests.sources.saving import (
    DATE_SPELLINGS,
    assert_names_the_cause,
    random_headings,
    saved_at_random,
)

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
    headings, all_known = random_headings(draw, COLUMNS, KNOWN_REGISTERS, UNKNOWN_REGISTER)
    cost_unit, life_unit = draw.choice(list(COST_UNITS)), draw.choice(list(LIFE_UNITS))
    spell = draw.choice(DATE_SPELLINGS)
    columns = [
        [headings["asset"], *(asset[0] for asset in ASSETS)],
        [headings["cost"] + cost_unit, *(asset[1] / COST_UNITS[cost_unit] for asset in ASSETS)],
        [headings["acquired"], *(spell(asset[2]) for asset in ASSETS)],
        [headings["life"] + life_unit, *(asset[3] * LIFE_UNITS[life_unit] for asset in ASSETS)],
        [headings["disposed"], *(spell(asset[4]) if asset[4] else "" for asset in ASSETS)],
        *draw.sample([["Room", "#REF!", 7, "?"], ["Book value", 1.5, -2.5, "n/a"]], k=seed % 3),
    ]
    draw.shuffle(columns)
    title = [["Fixed assets"], []] if draw.random() < 0.3 else []
    file, body = saved_at_random({"Assets": [*title, *map(list, zip(*columns, strict=True))]}, draw)
    try:
        frame, _ = read_register(file, body)
    except BadInput as error:
        assert not all_known, error
        assert_names_the_cause(error, file)
    else:
        found = frame[["asset", "cost", "acquired", "life_years", "disposed"]]
        assert list(found.itertuples(index=False, name=None)) == ASSETS
