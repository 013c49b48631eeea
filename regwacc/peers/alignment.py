"""Pair a share's closing prices with the index's for the same dates, or explain why not."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from regwacc.errors import InputError
from sources.prices import padding
from sources.prices.padding import frequency_of
from sources.tables.frequency import usual_weekday

FINEST_FIRST = ("daily", "weekly", "monthly")
MONDAY, FRIDAY, SATURDAY, SUNDAY = 0, 4, 5, 6
HOLIDAY = pd.Timedelta(days=4)  # Easter is the longest that exchanges close
WEEKLY_STRETCH = 8  # this many prices a week apart mean that part of a daily file is weekly
PERIOD_ENDS = ("on Fridays", "at the month's end")
LONGEST_GAP_DAYS = {"daily": 21, "weekly": 35, "monthly": 70}
LONGEST_RETURN_DAYS = 100  # a longer one would outweigh all the others
THINLY_TRADED = 0.2  # warn if more than this share of closes is unchanged


@dataclass
class Aligned:
    """A share's and an index's closing prices, paired by date."""

    closes: pd.DataFrame  # columns `share` and `index`, indexed by day
    frequency: str  # that of the coarser series
    warnings: list[str]


def file_of(prices: pd.Series) -> str:
    """Return a series' name for messages: its file, and its own name if that differs."""
    file, name = str(prices.attrs.get("file", prices.name)), str(prices.name)
    return file if file.startswith(name) else f"{file}, {name}"


def coarser(*frequencies: str) -> str:
    return max(frequencies, key=FINEST_FIRST.index)


def align(share: pd.Series, index: pd.Series) -> Aligned:
    """Pair a share's closes with the index's, after removing prices that were filled forward.

    Raises:
        InputError: If the dates of the two series cannot be paired reliably.
    """
    pair, filled = [], []
    for prices in map(padding.without_padded_weekends, (share, index)):
        original = padding.before_filling_down(prices)
        pair.append(prices if original is None else original)
        if original is not None:
            filled.append(
                f"{file_of(prices)}: its prices are {frequency_of(original.index)}, and "
                "only repeated on the days between, which are left out."
            )
    try:
        aligned = _paired(*pair)
    except InputError as error:
        raise InputError(" ".join([*filled, str(error)])) from None
    aligned.warnings += filled
    return aligned


def without_stale_prices(
    closes: pd.DataFrame, share: pd.Series, index: pd.Series
) -> tuple[pd.DataFrame, list[str]]:
    """Drop the days on which a price is carried forward, so that returns run between trades.

    Return the remaining closes, and warnings about dropped days and thin trading.
    """
    is_stale, warnings = np.zeros(len(closes), bool), []
    for role, prices in ("share", share), ("index", index):
        is_carried = padding.carried_forward(closes[role])
        is_stale |= is_carried
        if len(days := closes.index[is_carried]):
            warnings.append(
                f"{file_of(prices)}: {len(days)} prices from {days[0]:%Y-%m-%d} on only repeat "
                "another for days on end, as when there is no trade, and are left out."
            )
        unchanged = padding.repeats(closes[role][~is_carried]).mean()
        if unchanged > THINLY_TRADED:
            warnings.append(
                f"{file_of(prices)}: {unchanged:.0%} of its closes are unchanged. If it is thinly "
                "traded, the beta is too low: see Dimson's, or take monthly returns."
            )
    return closes[~is_stale], warnings


def _paired(share: pd.Series, index: pd.Series) -> Aligned:
    """Pair two series, rejecting them if their dates may not refer to the same closes.

    A weekly or monthly close is often dated by the first day of its period, so such a date does not
    show when the price was observed.
    """
    pair = {"share": share, "index": index}
    frequencies = {role: _frequency(prices) for role, prices in pair.items()}
    frequency = coarser(*frequencies.values())
    warnings: list[str] = []
    if frequency == "daily":
        _reject_shifted_days(share, index)
        closes = pd.concat(pair, axis=1, join="inner")
    elif frequencies["share"] == frequencies["index"]:
        closes = _dated_alike(share, index, frequency)
    else:
        coarse, fine = sorted(pair, key=lambda role: frequencies[role] != frequency)
        if frequencies[fine] != "daily" or not is_dated_at_its_close(pair[coarse], frequency):
            raise _cannot_pair(share, index)
        _reject_shifted_days(pair[fine], pair[coarse])
        on_those_days = pair[fine].reindex(pair[coarse].index, method="ffill", tolerance=HOLIDAY)
        closes = pd.DataFrame({coarse: pair[coarse], fine: on_those_days})[list(pair)]
        warnings += _average_warnings(pair[coarse], pair[fine], on_those_days, frequency)
    closes = closes.dropna().sort_index()
    warnings += [
        message for role in pair for message in _weekend_warnings(pair[role], frequencies[role])
    ]
    return Aligned(closes, frequency, warnings)


def _average_warnings(
    coarse: pd.Series, daily: pd.Series, closes: pd.Series, frequency: str
) -> Iterator[str]:
    """Warn if the coarser series seems to hold period averages rather than closes.

    True closes have no partial correlation with the daily series' period averages, after
    controlling for that series' own `closes`.
    """
    period = "W" if frequency == "weekly" else "M"
    means = daily.groupby(daily.index.to_period(period)).mean()
    averages = means.reindex(coarse.index.to_period(period)).to_numpy()
    prices = pd.DataFrame({"coarse": coarse, "closes": closes, "averages": averages})
    moves = prices.dropna().pct_change().iloc[1:]
    if len(moves) < 24 or moves.std().min() < 1e-10:
        return
    fit = moves.corr()
    with_closes, with_averages = fit["coarse"]["closes"], fit["coarse"]["averages"]
    between = fit["closes"]["averages"]
    by_chance = ((1 - with_closes**2) * (1 - between**2) / len(moves)) ** 0.5
    if with_averages > with_closes and with_averages - with_closes * between > 3 * by_chance:
        yield (
            f"{file_of(coarse)}: its prices follow the {frequency} averages of {file_of(daily)} "
            "more closely than its closes. If they are averages, the beta is wrong: use closes."
        )


def _frequency(prices: pd.Series) -> str:
    frequency = frequency_of(prices.index)
    if frequency not in FINEST_FIRST:
        raise InputError(
            f"{file_of(prices)}: its prices are {frequency}, too far apart for a beta."
        )
    gaps = np.diff(prices.index.to_numpy())
    if frequency == "daily" and (gaps == np.timedelta64(7, "D")).sum() >= WEEKLY_STRETCH:
        days = pairwise(prices.index.date)
        for gap, run in groupby(days, key=lambda pair: (pair[1] - pair[0]).days):
            weeks = [later for _, later in run]
            if gap == 7 and len(weeks) >= WEEKLY_STRETCH and weeks[0].weekday() != FRIDAY:
                raise InputError(
                    f"{file_of(prices)}: its prices are daily, but weekly from {weeks[0]} to "
                    f"{weeks[-1]}. Download them all daily, or choose a part with --start or --end."
                )
    return frequency


def _dating(prices: pd.Series, frequency: str) -> str:
    """Describe where in its week or month each price is dated, such as "on Fridays"."""
    days = prices.index
    if frequency == "weekly":
        return f"on {calendar.day_name[usual_weekday(list(days.date)) or MONDAY]}s"
    if (days.days_in_month - days.day <= HOLIDAY.days).mean() > 0.8:
        return "at the month's end"
    return "at the month's start" if (days.day <= 1 + HOLIDAY.days).mean() > 0.8 else "mid-month"


def is_dated_at_its_close(prices: pd.Series, frequency: str) -> bool:
    """Return whether each price's date is the day on which it was observed."""
    return frequency == "daily" or _dating(prices, frequency) in PERIOD_ENDS


def _dated_alike(share: pd.Series, index: pd.Series, frequency: str) -> pd.DataFrame:
    dating = _dating(share, frequency)
    if dating != _dating(index, frequency):
        raise _cannot_pair(share, index)
    tolerance = pd.Timedelta(0) if dating == "mid-month" else pd.Timedelta(days=3)
    nearest = index.reindex(share.index, method="nearest", tolerance=tolerance)
    return pd.DataFrame({"share": share, "index": nearest})


def _cannot_pair(share: pd.Series, index: pd.Series) -> InputError:
    def described(prices: pd.Series) -> str:
        frequency = _frequency(prices)
        dated = "" if frequency == "daily" else f", dated {_dating(prices, frequency)}"
        return f"{file_of(prices)} is {frequency}{dated}"

    return InputError(
        f"{described(share)}, and {described(index)}. Such a date need not be the day of its "
        "close, so the two cannot be paired. Download both daily, or both alike from one source."
    )


def _shifted_weekday(prices: pd.Series) -> str:
    """Return "Sundays" or "Saturdays" if the five-day week is shifted onto it, or else ""."""
    counts = np.bincount(prices.index.day_of_week, minlength=7)
    for gained, lost in (SUNDAY, FRIDAY), (SATURDAY, MONDAY):
        if counts[gained] > max(3, 0.05 * len(prices), counts[lost] / 2):
            is_every_day = counts.min() > 0.1 * len(prices)
            return "" if is_every_day else f"{calendar.day_name[gained]}s"
    return ""


def _reject_shifted_days(first: pd.Series, second: pd.Series) -> None:
    """Raise InputError if the two series' dates are shifted differently.

    Two files that are shifted in the same way still pair correctly.
    """
    for prices, other in (first, second), (second, first):
        if (weekday := _shifted_weekday(prices)) and weekday != _shifted_weekday(other):
            raise InputError(
                f"{file_of(prices)}: it has prices on {weekday}, a weekend day, which "
                f"{file_of(other)} has not. Its dates look shifted by a day, as a change of time "
                "zone does. Save them as the exchange's own dates."
            )


def _weekend_warnings(prices: pd.Series, frequency: str) -> Iterator[str]:
    days = prices.index[prices.index.day_of_week >= SATURDAY]
    if len(days) and frequency != "monthly":
        yield (
            f"{file_of(prices)}: prices on weekends: {len(days)}, the first on {days[0]:%Y-%m-%d}. "
            "Check its dates; a day counts only if both files have it."
        )


def date_warnings(closes: pd.DataFrame, frequency: str, share: pd.Series) -> Iterator[str]:
    """Warn of long gaps in the paired closes, and of returns that lead or lag the index's."""
    gaps = closes.index.to_series().diff().dt.days
    if gaps.max() > LONGEST_GAP_DAYS[frequency]:
        counts = "is left out" if gaps.max() > LONGEST_RETURN_DAYS else "counts as one return"
        yield (
            f"{file_of(share)}: no common price in the {gaps.max():.0f} days before "
            f"{gaps.idxmax():%Y-%m-%d}, and that stretch {counts}."
        )
    moves = closes.pct_change().iloc[1:]
    if len(moves) < 24 or moves.std().min() < 1e-10:
        return
    same = moves["share"].corr(moves["index"])
    beyond_chance = max(same + 0.15, 4 / len(moves) ** 0.5)
    for lag, which in (1, "before"), (-1, "after"):
        if moves["share"].corr(moves["index"].shift(lag)) > beyond_chance:
            yield (
                f"{file_of(share)}: its {frequency} returns follow the index's of the period "
                f"{which} more closely than those of the same one. Its dates may be shifted, and "
                "the beta too low."
            )
