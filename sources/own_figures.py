"""A user's own figures: a row a series and period."""

import math
from collections import defaultdict

import pandas as pd

from sources import units
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed
from sources.table import Table, read_table

COLUMNS = {"series": (), "period": (), "value": (), "source": ()}
REQUIRED = ("series", "period", "value")


def read(file: str, body: bytes) -> Parsed:
    table = read_table(file, body, COLUMNS, REQUIRED)
    table.require(*REQUIRED)
    columns = zip(
        table.texts("series"),
        table.dates("period", monthly=True),
        table.numbers("value"),
        table.texts("source"),
        strict=True,
    )
    rows: dict[tuple[str, str], tuple[float, str]] = {}
    for index, (series, moment, value, source) in enumerate(columns):
        if moment is None or math.isnan(value):
            continue
        series, value = series.lower(), round(value, PLACES)
        # A beta or a premium for a year is its January figure. A yield for a year is an average.
        yearly = not moment.month and series.startswith("yield_pct.")
        period = f"{moment.year}" if yearly else f"{moment.start:%Y-%m}"
        _judge(table, index, series, value, source)
        if rows.setdefault((series, period), (value, source))[0] != value:
            table.complain(index, f"{series} already has another value for {period}")
    table.check()
    doubts = _check_units(table.where, {key: value for key, (value, _) in rows.items()})
    frame = pd.DataFrame(
        [(*key, *rest) for key, rest in rows.items()], columns=[*REQUIRED, "source"]
    )
    return Parsed("figures", "own figures", frame, notes=table.notes, doubts=doubts)


def _judge(table: Table, index: int, series: str, value: float, source: str) -> None:
    if source.isdigit() and value.is_integer() and table.sheet.delimiter == ",":
        table.complain(index, f"{value:g},{source} looks like a decimal comma without quotes")
    elif "beta" in series and not -1 <= value <= 5:
        table.complain(index, f"{value:g} is not a plausible beta")
    elif "_pct" in series and not -5 <= value <= 100:
        table.complain(index, f"{value:g} is not plausible in per cent")
    elif (doubt := units.doubt(series, value)) and doubt.is_clear:
        table.complain(index, doubt.about(value))


def _check_units(where: str, values: dict[tuple[str, str], float]) -> list[str]:
    """A yield shows itself a fraction only by a long run of them."""
    by_series: dict[str, dict[str, float]] = defaultdict(dict)
    for (series, period), value in values.items():
        by_series[series][period] = value
    doubts = []
    for series, own in by_series.items():
        if units.are_fractions(series, own):
            raise BadInput(f"{where}: the values of {series} look like fractions; give per cent.")
        doubts += [f"{where}: {said}" for said in units.doubts_on(series, own)]
    return doubts
