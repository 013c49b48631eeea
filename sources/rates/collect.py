"""Gather a file's rates into one tidy table, and refuse it if they cannot be right."""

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
NAMED = 5  # series in a message


def collect(
    where: str,
    observations: Iterable[Observation],
    others: int | Sequence[str],
    retired: bool = False,
    deleted: int = 0,
) -> Parsed:
    """`others` are the series skipped, or their count. `retired` marks a closed site.

    `deleted` counts the rows that the file marks as deleted.
    """
    found: dict[Series, Months] = defaultdict(dict)
    # Countries share their months, and many of their values.
    first_day = cache(lambda period: date(period.year, period.month, 1))
    cut = cache(lambda value: round(value, PLACES))
    for series, period, value in observations:
        if value != value:
            continue
        if period is None or not period.month:
            raise BadInput(f"{where}: the value {value:g} of {_name(series)} has no month.")
        value = cut(value)
        if (earlier := found[series].setdefault(first_day(period), value)) != value:
            raise BadInput(
                f"{where}: {_name(series)} has two values for {period.start:%Y-%m}: "
                f"{earlier:g} and {value:g}."
            )
    if not found and deleted:
        raise NoMonthlyRates(f"{where}: every rate in it is marked as deleted.")
    if not found:
        raise NoMonthlyRates(
            f"{where}: it holds no monthly 10-year yield, EURIBOR or company loan rate "
            f"({_counted(others)})."
        )
    _refuse_implausible(where, found)
    doubts = _check_units(where, found)
    # A country's past comes again under EUR when it joins the euro, and that series wins.
    merged: dict[tuple[str, str, str], Months] = defaultdict(dict)
    for series in sorted(found):
        merged[series[:3]].update(found[series])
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
    explained_first = sorted(others, key=lambda said: " is " not in said)
    more = " and more" if others[NAMED:] else ""
    names = f": {'; '.join(explained_first[:NAMED])}{more}" if others else ""
    return f"{len(others)} other series{names}"


def only_monthly(
    observations: Sequence[Observation], fewest: int
) -> tuple[list[Observation], list[str]]:
    """Without the series whose dates show another frequency, and what each of those is.

    It takes `fewest` evenly spaced values to tell such a series from a few single months.
    """
    periods: dict[Series, set[When]] = defaultdict(set)
    for series, period, value in observations:
        if period and value == value:
            periods[series].add(period)
    found = {series: frequency.of_rates(own, fewest) for series, own in periods.items()}
    others = {series: how_often for series, how_often in found.items() if how_often}
    kept = [observation for observation in observations if observation[0] not in others]
    return kept, [f"{_name(s)} is {how_often}, by its dates" for s, how_often in others.items()]


def in_a_line(where: str, parsed: Parsed, columns: str = "") -> str:
    """What a file of rates was taken to be."""
    codes, months = list(dict.fromkeys(parsed.frame["code"])), parsed.frame["month"]
    named = f"{len(codes)} series" if codes[NAMED:] else ", ".join(codes)
    span = " to ".join(dict.fromkeys(f"{month:%Y-%m}" for month in (months.min(), months.max())))
    return (
        f"{where}: taken as monthly {parsed.title} ({named}), {span}, {columns or 'in per cent'}."
    )


def _name(series: Series) -> str:
    return f"{series.code} ({TITLES[series.measure]})"


def _refuse_implausible(where: str, found: dict[Series, Months]) -> None:
    for series, months in found.items():
        for value in min(months.values()), max(months.values()):
            if not LOWEST_PCT <= value <= HIGHEST_PCT:
                month = next(month for month in months if months[month] == value)
                raise BadInput(
                    f"{where}: {_name(series)} is {value:g} in {month:%Y-%m}, outside the "
                    f"plausible {LOWEST_PCT} to {HIGHEST_PCT} per cent."
                )


def _check_units(where: str, found: dict[Series, Months]) -> list[str]:
    """Refuse what are fractions beyond doubt, and give the doubts on the rest."""
    doubts = []
    for series, months in found.items():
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
        doubts += [f"{where}: {said}" for said in units.doubts_on(name, rates)]
    return doubts


def is_deletion(action: str) -> bool:
    """`D`, `Delete` or `D: Delete`."""
    return action.split(":")[0].strip().lower() in ("d", "delete")


def standing(
    series: Sequence[Hashable], periods: Sequence[str], deletes: Sequence[bool]
) -> list[bool]:
    """Which rows hold after the last. A deletion with no period is of the whole series."""
    deleted: set[tuple[Hashable, str]] = set()
    holds = []
    for key, period, is_deleted in reversed(list(zip(series, periods, deletes, strict=True))):
        if is_deleted:
            deleted.add((key, period))
        holds.append((key, period) not in deleted and (key, "") not in deleted)
    return holds[::-1]


def on_deletions(where: str, count: int) -> list[str]:
    said = (
        f"{where}: rows marked as deleted, and not loaded: {count}. Stored values stay as they are."
    )
    return [said] if count else []
