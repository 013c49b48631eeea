"""Turn rows of own figures into observations: their frequencies, periods and plausibility.

It works on whole columns, as a file may have a million rows.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from sources.errors import BadInput
from sources.own_figures.yields import YIELD
from sources.parsed import PLACES, Parsed
from sources.tables import frequency, units
from sources.tables.dates import When

Complain = Callable[[int, str], None]  # records a problem with the row at an index

FREQUENCIES = "daily", "monthly", "quarterly", "yearly"
DAILY, MONTHLY, QUARTERLY, YEARLY = range(4)


def dates_frame(moments: Sequence[When], are_quarters: Iterable[bool]) -> pd.DataFrame:
    """Return the columns year, month, day and is_quarter. A part that was not written is 0."""
    frame = pd.DataFrame(moments, columns=list(When._fields), dtype="int32")
    return frame.assign(is_quarter=np.fromiter(are_quarters, bool, len(frame)))


def observations_of(rows: pd.DataFrame, given: str, complain: Complain) -> pd.DataFrame:
    """Return the observations in rows of series, value, source and the columns of `dates_frame`.

    Unless the frequency is `given`, a series is daily if it has several days in one month.
    """
    series = rows["series"].astype("category")
    how_often = _frequencies(rows, series.cat.codes.to_numpy(), given)
    is_yield = np.asarray(series.cat.categories.str.startswith(YIELD))[series.cat.codes]
    table = pd.DataFrame(
        {
            "publisher": pd.Categorical.from_codes(np.zeros(len(rows), "int8"), ["own"]),
            "series": series,
            "period": _periods(rows, how_often, is_yield, complain),
            "value": _to_stored_places(rows["value"].to_numpy(float)),
            "source": rows["source"].astype("category"),
            "frequency": pd.Categorical.from_codes(how_often, FREQUENCIES),
        },
        index=rows.index,
    )
    if not (repeats := table.duplicated(["series", "period"])).any():
        return table
    first = table.groupby(["series", "period"], observed=True)["value"].transform("first")
    for index, name, period in table.loc[
        table["value"] != first, ["series", "period"]
    ].itertuples():
        complain(index, f"{name} already has another value for {period}")
    return table[~repeats]


def _frequencies(rows: pd.DataFrame, series: np.ndarray, given: str) -> np.ndarray:
    if given:
        return np.full(len(rows), FREQUENCIES.index(given))
    month, day = rows["month"].to_numpy(), rows["day"].to_numpy()
    months = (series.astype("int64") * 10_000 + rows["year"].to_numpy()) * 100 + month
    days = np.sort((months * 100 + day)[day > 0])
    is_second_day = (np.diff(days // 100) == 0) & (np.diff(days) > 0)
    is_daily = np.isin(series, np.unique(days[1:][is_second_day] // 10**8))
    return np.select(
        [is_daily, rows["is_quarter"], month == 0], [DAILY, QUARTERLY, YEARLY], MONTHLY
    )


def _periods(
    rows: pd.DataFrame, how_often: np.ndarray, is_yield: np.ndarray, complain: Complain
) -> pd.Categorical:
    """Name each row's period. Each distinct date is worked out once."""
    dates = (rows["year"].to_numpy("int64") * 100 + rows["month"]) * 100 + rows["day"]
    places, distinct = pd.factorize((dates.to_numpy() * 4 + how_often) * 2 + is_yield)
    texts = []
    for place, number in enumerate(distinct.tolist()):
        day, unit, of_a_yield = number // 8, number // 2 % 4, number % 2
        moment = When(day // 10_000, day // 100 % 100, day % 100)
        try:
            text = frequency.period_text(moment, FREQUENCIES[unit])
        except ValueError as error:
            text = str(day)
            for index in rows.index[places == place]:
                complain(index, f"the series is {FREQUENCIES[unit]}, but this date {error}")
        # A beta or a premium for a year is its January figure. A yield for a year is an average.
        texts.append(f"{text}-01" if unit == YEARLY and not of_a_yield else text)
    return pd.Categorical(texts).take(places)


def _to_stored_places(values: np.ndarray) -> np.ndarray:
    """Round as Python does. NumPy's rounding is not exact, but it finds the values that need it."""
    values, is_long = values.copy(), np.round(values, PLACES) != values
    values[is_long] = [round(value, PLACES) for value in values[is_long].tolist()]
    return values


def check_sizes(where: str, table: pd.DataFrame, complain: Complain) -> list[str]:
    """Complain of implausible values, and return warnings about suspect ones."""
    doubts = []
    names = [name for name in table["series"].cat.categories if "_pct" in name or "beta" in name]
    checked = table.loc[table["series"].isin(names), ["series", "period", "value", "frequency"]]
    for series, rows in checked.groupby("series", observed=True, sort=False):
        values, (low, high) = rows["value"].to_numpy(), units.usual_sizes(series)
        least, most = (-1, 5) if "beta" in series else (-5, 100)
        is_odd = (abs(values) < low) | (abs(values) > high) | (values < least) | (values > most)
        for index, value in zip(rows.index[is_odd], values[is_odd].tolist(), strict=True):
            if problem := _implausible(series, value):
                complain(index, problem)
        if is_odd.any() or abs(values).max() < 1 or values.min() < 0:
            doubts += _unit_doubts(where, series, rows)
    return doubts


def _implausible(series: str, value: float) -> str:
    if "beta" in series and not -1 <= value <= 5:
        return f"{value:g} is not a plausible beta"
    if "_pct" in series and not -5 <= value <= 100:
        return f"{value:g} is not plausible in per cent"
    doubt = units.doubt(series, value)
    return doubt.about(value) if doubt and doubt.is_clear else ""


def _unit_doubts(where: str, series: str, rows: pd.DataFrame) -> list[str]:
    """Refuse a series that is clearly in fractions, which only a long run can prove."""
    by_period = dict(zip(rows["period"].tolist(), rows["value"].tolist(), strict=True))
    if rows["frequency"].iloc[0] == "daily":
        return [f"{where}: {message}" for message in units.doubts_on_series(series, by_period)]
    if units.are_fractions(series, by_period):
        raise BadInput(f"{where}: the values of {series} look like fractions; give per cent.")
    doubts = units.doubts_on_series if "inflation" in series else units.doubts_on
    return [f"{where}: {message}" for message in doubts(series, by_period)]


def as_parsed(table: pd.DataFrame, title: str = "own figures") -> Parsed:
    """Return own observations as a parsed file."""
    table = table.reset_index(drop=True)
    frame = table[["series", "period", "value", "source"]]
    texts = dict.fromkeys(["series", "period", "source"], object)
    return Parsed("figures", title, frame.astype(texts), observations=table)


def span_of(table: pd.DataFrame) -> str:
    """Describe the first and the last period."""
    periods = table["period"].unique().tolist()
    return " to ".join(dict.fromkeys([min(periods), max(periods)]))
