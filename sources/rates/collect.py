"""Collect a file's rates into one tidy table, and reject implausible ones."""

import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from functools import cache

import pandas as pd

from sources.errors import BadInput, NoMonthlyRates
from sources.parsed import PLACES, Parsed, Skipped
from sources.rates.series import Series
from sources.tables import frequency, units
from sources.tables.dates import When

Observation = tuple[Series, When | None, float]
Months = dict[date, float]

LOWEST_PCT, HIGHEST_PCT = -5, 150  # the OECD has Russia at 110.55 in April 1999
FRACTION = 0.2  # as a fraction this is 20 %, above nearly every real rate
TITLES = {"yield": "10-year yields", "euribor": "EURIBOR", "loan": "loan rates"}
NAMED = 5  # the most series that a message names


def collect(
    where: str,
    observations: Iterable[Observation],
    others: int | Sequence[str],
    retired: bool = False,
    deleted: int = 0,
) -> Parsed:
    """Validate the observations and return them as a table of monthly rates.

    `where` names the file in messages. `others` describes or counts the skipped series. `retired`
    marks a file from a site that has closed. `deleted` counts the rows marked as deleted.
    """
    by_series: dict[Series, Months] = defaultdict(dict)
    # Cached, because countries share their months and many of their values.
    first_day = cache(lambda period: date(period.year, period.month, 1))
    cut = cache(lambda value: round(value, PLACES))
    for series, period, value in observations:
        if value != value:
            continue
        if period is None or not period.month:
            raise BadInput(f"{where}: the value {value:g} of {_name(series)} has no month.")
        value = cut(value)
        if (earlier := by_series[series].setdefault(first_day(period), value)) != value:
            raise BadInput(
                f"{where}: {_name(series)} has two values for {period.start:%Y-%m}: "
                f"{earlier:g} and {value:g}."
            )
    if not by_series and deleted:
        raise NoMonthlyRates(f"{where}: every rate in it is marked as deleted.")
    if not by_series:
        raise NoMonthlyRates(
            f"{where}: it holds no monthly 10-year yield, EURIBOR or company loan rate "
            f"({_counted(others)})."
        )
    _refuse_implausible(where, by_series)
    doubts = _check_units(where, by_series)
    # A country's history is republished in EUR when it joins the euro, and that series wins.
    merged: dict[tuple[str, str, str], Months] = defaultdict(dict)
    for series in sorted(by_series):
        merged[series[:3]].update(by_series[series])
    frame = pd.DataFrame(list(merged), columns=["measure", "source", "code"])
    frame = frame.iloc[frame.index.repeat(list(map(len, merged.values())))].assign(
        month=[month for months in merged.values() for month in sorted(months)],
        rate_pct=[months[month] for months in merged.values() for month in sorted(months)],
    )
    titles = dict.fromkeys(f"{source.upper()} {TITLES[measure]}" for measure, source, _ in merged)
    return Parsed(
        "rates",
        ", ".join(titles),
        frame.reset_index(drop=True),
        issued=frame["month"].max() if retired else None,
        notes=[Skipped(f"{where}: skipped {_counted(others)}.")] if others else [],
        doubts=doubts,
    )


def _counted(others: int | Sequence[str]) -> str:
    if isinstance(others, int):
        return f"{others} other series"
    explained_first = sorted(others, key=lambda text: " is " not in text)
    more = " and more" if others[NAMED:] else ""
    names = f": {'; '.join(explained_first[:NAMED])}{more}" if others else ""
    return f"{len(others)} other series{names}"


def only_monthly(
    observations: Sequence[Observation], fewest: int
) -> tuple[list[Observation], list[str]]:
    """Return the monthly observations, and a description of each series that was dropped.

    At least `fewest` evenly spaced values are needed to tell a less frequent series from a few
    individual months.
    """
    periods: dict[Series, set[When]] = defaultdict(set)
    for series, period, value in observations:
        if period and value == value:
            periods[series].add(period)
    frequencies = {series: frequency.of_rates(dates, fewest) for series, dates in periods.items()}
    others = {series: how_often for series, how_often in frequencies.items() if how_often}
    kept = [observation for observation in observations if observation[0] not in others]
    return kept, [f"{_name(s)} is {how_often}, by its dates" for s, how_often in others.items()]


def summary_line(where: str, parsed: Parsed, columns: str = "") -> str:
    """Return a one-line summary of how a file of rates was interpreted."""
    codes, months = list(dict.fromkeys(parsed.frame["code"])), parsed.frame["month"]
    named = f"{len(codes)} series" if codes[NAMED:] else ", ".join(codes)
    span = " to ".join(dict.fromkeys(f"{month:%Y-%m}" for month in (months.min(), months.max())))
    return (
        f"{where}: taken as monthly {parsed.title} ({named}), {span}, {columns or 'in per cent'}."
    )


def _name(series: Series) -> str:
    return f"{series.code} ({TITLES[series.measure]})"


def _refuse_implausible(where: str, by_series: dict[Series, Months]) -> None:
    for series, months in by_series.items():
        for value in min(months.values()), max(months.values()):
            if not LOWEST_PCT <= value <= HIGHEST_PCT:
                month = next(month for month in months if months[month] == value)
                raise BadInput(
                    f"{where}: {_name(series)} is {value:g} in {month:%Y-%m}, outside the "
                    f"plausible {LOWEST_PCT} to {HIGHEST_PCT} per cent."
                )


def _check_units(where: str, by_series: dict[Series, Months]) -> list[str]:
    """Reject series that are clearly fractions and return warnings about suspect values."""
    doubts = []
    for series, months in by_series.items():
        if min(map(abs, months.values())) >= FRACTION:
            continue
        name = f"{series.measure}_pct.{series.code.lower()}"
        rates = {month.isoformat()[:7]: rate for month, rate in months.items()}
        if units.are_fractions(name, rates):
            raise BadInput(
                f"{where}: the values of {_name(series)} lie around "
                f"{statistics.median(map(abs, rates.values())):g} and look like fractions, not "
                "per cent. If they are right, bring a longer stretch of the series."
            )
        doubts += [f"{where}: {message}" for message in units.doubts_on(name, rates)]
    return doubts


def is_deletion(action: str) -> bool:
    """Return whether an SDMX action is a deletion: `D`, `Delete` or `D: Delete`."""
    return action.split(":")[0].strip().lower() in ("d", "delete")


def surviving_rows(
    series: Sequence[Hashable], periods: Sequence[str], deletes: Sequence[bool]
) -> list[bool]:
    """Return, for each row, whether it survives the deletions in it and in later rows.

    A deletion without a period applies to the whole series.
    """
    deleted: set[tuple[Hashable, str]] = set()
    survives = []
    for key, period, is_deleted in reversed(list(zip(series, periods, deletes, strict=True))):
        if is_deleted:
            deleted.add((key, period))
        survives.append((key, period) not in deleted and (key, "") not in deleted)
    return survives[::-1]


def deletion_notes(where: str, count: int) -> list[str]:
    """Return a note on the rows marked as deleted, if there are any."""
    note = (
        f"{where}: rows marked as deleted, and not loaded: {count}. Stored values stay as they are."
    )
    return [note] if count else []
