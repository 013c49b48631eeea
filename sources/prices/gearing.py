"""Read each company's gearing and tax rate, which are used to unlever its beta."""

import re

import pandas as pd

from sources.errors import BadInput
from sources.tables import units
from sources.tables.choices import Choices, found_headings, option
from sources.tables.named_columns import TableKind, read_named, taken_as

FIGURES = ("gearing_pct", "tax_pct")
COMPANIES = TableKind(
    "companies' gearing and tax",
    "companies",
    {"name": ("company",), "gearing_pct": ("gearing",), "tax_pct": ("tax", "tax_rate")},
    required=["name"],
    units=dict.fromkeys(FIGURES, "per cent"),
)


def read_gearing(file: str, body: bytes, choices: Choices | None = None) -> pd.DataFrame:
    """Return a frame of `name`, `gearing_pct` and `tax_pct`, with NaN where blank.

    The notes on how the file was read are in the frame's `attrs`.
    """
    table = read_named(file, body, COMPANIES, choices)
    if not any(map(table.has, FIGURES)):
        raise BadInput(
            f'{table.where}: no column "gearing_pct" or "tax_pct". {found_headings(table.titles)} '
            f"Say which it is with {option('gearing_pct')}."
        )
    table.require("name")
    frame = pd.DataFrame({name: table.numbers(name) for name in FIGURES})
    frame["name"] = [re.sub(r"\.(csv|xlsx?)$", "", name) for name in table.texts("name")]
    for index in frame.index[frame["name"].str.lower().duplicated()]:
        table.complain(index, f"{frame['name'][index]} appears twice")
    for name in FIGURES:
        for index, value in enumerate(frame[name]):
            if (doubt := units.doubt(name, value)) and doubt.is_clear:
                table.complain(index, f"{name} {doubt.about(value)}")
            elif value < 0 or value >= 100:
                table.complain(index, f"{name} is {value:g}; give per cent, from 0 to below 100")
    table.check()
    frame.attrs["notes"] = [taken_as(table, COMPANIES), *table.notes]
    return frame
