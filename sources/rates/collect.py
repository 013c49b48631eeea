"""Collect a file's series into one tidy table, and reject implausible ones."""

import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from functools import cache

import pandas as pd

from sources.catalogue.names import family_of
from sources.catalogue.series import FAMILIES, RATES
from sources.errors import BadInput, NoMonthlyRates
from sources.parsed import PLACES, Parsed, Skipped
from sources.rates.series import Series
from sources.tables import frequency, units
from sources.tables.dates import When

Observation = tuple[Series, When | None, float]
Months = dict[date, float]
Values = dict[str, float]  # by period

LOWEST_PCT, HIGHEST_PCT = RATES
FRACTION = 0.2  # as a fraction this is 20 %, above nearly every real rate
TITLES = {family.measure: family.plural for family in FAMILIES if family.is_always_pulled}
NAMED = 5  # the most series that a message names
OLD_BASE = "a retired flow, whose index has another base year"


def collect(
    where: str,
    observations: Iterable[Observation],
    others: int | Sequence[str],
    retired: bool = False,
    deleted: int = 0,
) -> Parsed:
    """Validate the observations of the catalogue's series, and return them as one table.

    `where` names the file in messages. `others` describes or counts the skipped series. `retired`
    marks a file from a site that has closed. `deleted` counts the rows marked as deleted.
    """
    by_series = _by_series(where, observations)
    if not by_series and deleted:
        raise NoMonthlyRates(f"{where}: every rate in it is marked as deleted.")
    if not by_series:
        raise NoMonthlyRates(
            f"{where}: it holds no monthly 10-year yield, EURIBOR or company loan rate, and no "
            f"other series that `regwacc series` lists ({_counted(others)}). To load one under a "
            "name of your own, give --as NAME."
        )
    _refuse_implausible(where, by_series)
    doubts = _check_units(where, by_series)
    # A country's history is republished in EUR when it joins the euro, and that series wins.
    table = pd.concat(_table(series, by_series[series]) for series in sorted(by_series))
    table = table.drop_duplicates(["series", "period"], keep="last")
    families = [series.family for series in sorted(by_series)]
    retired |= all(s.family.retired[0] and not s.in_euro for s in by_series)
    parsed = as_parsed(
        ", ".join(dict.fromkeys(f"{f.publisher.upper()} {f.plural}" for f in families)), table
    )
    if retired:
        parsed.issued = date.fromisoformat(f"{max(table['period'])}-01-01"[:10])
    parsed.notes = [Skipped(f"{where}: skipped {_counted(others)}.")] if others else []
    parsed.doubts = doubts
    return parsed


def _by_series(where: str, observations: Iterable[Observation]) -> dict[Series, Values]:
    by_series: dict[Series, Values] = defaultdict(dict)
    # Cached, because countries share their months and many of their values.
    frequency_of = cache(lambda series: series.family.frequency)
    period_text, cut = cache(frequency.period_text), cache(lambda value: round(value, PLACES))
    for series, moment, value in observations:
        if value != value:
            continue
        try:
            if moment is None:
                raise ValueError("has no month")
            period = period_text(moment, frequency_of(series))
        except ValueError as error:
            raise BadInput(f"{where}: the value {value:g} of {_name(series)} {error}.") from None
        value = cut(value)
        if (earlier := by_series[series].setdefault(period, value)) != value:
            raise BadInput(
                f"{where}: {_name(series)} has two values for {period}: {earlier:g} and {value:g}."
            )
    return by_series


def _table(series: Series, values: Values) -> pd.DataFrame:
    family = series.family
    has_old_base = family.unit == "index points" and not series.in_euro
    return pd.DataFrame(
        {
            "publisher": family.publisher,
            "series": family.name_of(series.code),
            "period": list(values),
            "value": list(values.values()),
            "source": OLD_BASE if has_old_base else "",
            "frequency": family.frequency,
            "measure": series.measure,
            "code": series.code,
        }
    )


def as_parsed(title: str, table: pd.DataFrame) -> Parsed:
    """Return a publisher's observations, which also have a measure and a code, as a parsed file."""
    table = table.sort_values(["measure", "publisher", "code", "period"], ignore_index=True)
    rates = table[table["measure"].isin(TITLES)].reset_index(drop=True)
    first_days = {month: date.fromisoformat(f"{month}-01") for month in set(rates["period"])}
    frame = rates[["measure"]].assign(
        source=rates["publisher"],
        code=rates["code"],
        month=rates["period"].map(first_days),
        rate_pct=rates["value"],
    )
    return Parsed("rates", title, frame, observations=table)


def _counted(others: int | Sequence[str]) -> str:
    if isinstance(others, int):
        return f"{others} other series"
    explained_first = sorted(others, key=lambda text: " is " not in text)
    more = " and more" if others[NAMED:] else ""
    names = f": {'; '.join(explained_first[:NAMED])}{more}" if others else ""
    return f"{len(others)} other series{names}"


def at_their_frequency(
    observations: Sequence[Observation], fewest: int
) -> tuple[list[Observation], list[str]]:
    """Return the observations of series that are dated as they should be, and describe the others.

    At least `fewest` evenly spaced values are needed to tell a less frequent series from a few
    individual months.
    """
    periods: dict[Series, set[When]] = defaultdict(set)
    for series, period, value in observations:
        if period and value == value:
            periods[series].add(period)
    others = {
        series: how_often
        for series, dates in periods.items()
        if (how_often := _other_frequency(series, dates, fewest))
    }
    kept = [observation for observation in observations if observation[0] not in others]
    return kept, [f"{_name(s)} is {how_often}, by its dates" for s, how_often in others.items()]


def _other_frequency(series: Series, dates: set[When], fewest: int) -> str:
    """Return the frequency that a series' dates show if it is not the catalogue's, or else ""."""
    expected = series.family.frequency
    if expected == "monthly":
        return frequency.of_rates(dates, fewest)
    if expected == "yearly" or len(dates) < 3:
        return ""
    found = frequency.of_prices(sorted(moment.start for moment in dates))
    return "" if found == expected or (expected, found) == ("quarterly", "yearly") else found


def summary_line(where: str, parsed: Parsed, columns: str = "") -> str:
    """Return a one-line summary of how a file of rates was interpreted."""
    table = parsed.table
    families = [
        family_of(*pair) for pair in table[["publisher", "measure"]].drop_duplicates().values
    ]
    is_released = all(family.is_always_pulled for family in families)
    names = list(dict.fromkeys(table["code" if is_released else "series"]))
    named = f"{len(names)} series" if names[NAMED:] else ", ".join(names)
    span = " to ".join(dict.fromkeys([table["period"].min(), table["period"].max()]))
    how_often = " and ".join(dict.fromkeys(family.frequency for family in families))
    unit = " and ".join(dict.fromkeys("per cent" if "_pct" in f.name else f.unit for f in families))
    read = columns.replace("in per cent", f"in {unit}", 1) or f"in {unit}"
    return f"{where}: taken as {how_often} {parsed.title} ({named}), {span}, {read}."


def _name(series: Series) -> str:
    return f"{series.code} ({series.family.plural})" if series.code else series.family.plural


def _refuse_implausible(where: str, by_series: dict[Series, Values]) -> None:
    for series, values in by_series.items():
        low, high = series.family.plausible
        unit = "per cent" if "_pct" in series.family.name else series.family.unit
        for value in min(values.values()), max(values.values()):
            if not low <= value <= high:
                period = next(period for period in values if values[period] == value)
                raise BadInput(
                    f"{where}: {_name(series)} is {value:g} in {period}, outside the plausible "
                    f"{low:g} to {high:g} {unit}."
                )


def _check_units(where: str, by_series: dict[Series, Values]) -> list[str]:
    """Reject series that are clearly fractions and return warnings about suspect values."""
    doubts = []
    for series, rates in by_series.items():
        if series.measure not in TITLES:
            if max(map(abs, rates.values())) < FRACTION:
                name = series.family.name_of(series.code)
                doubts += [f"{where}: {text}" for text in units.doubts_on_series(name, rates)]
            continue
        if min(map(abs, rates.values())) >= FRACTION:
            continue
        name = f"{series.measure}_pct.{series.code.lower()}"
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
