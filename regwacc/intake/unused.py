"""Detection of the user's own figures that no set can use, with the reason for each."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from regwacc.errors import did_you_mean
from regwacc.figures.figure import Figure, plain
from regwacc.figures.periods import Period
from regwacc.figures.wording import listed
from regwacc.market.known import OWN, Market, Periods
from regwacc.market.ratings import CORPORATE_NAMES, SCALE
from regwacc.market.yields import published_yields, year_average
from regwacc.method.decisions import every_rule, series_read
from regwacc.method.file import load_method, shipped
from regwacc.method.model import Method
from regwacc.method.rules.series import SeriesRule
from regwacc.peers.groups import currencies_of_prices, is_account
from regwacc.sets.stored_names import as_stored_under

if TYPE_CHECKING:
    import pandas as pd

MOST_NAMED = 10

BY_COUNTRY = (
    "yield_pct",
    "default_spread_pct",
    "country_risk_premium_pct",
    "cds_spread_pct",
    "country_tax_pct",
)
BETAS = {
    "unlevered_beta": "with_tax",
    "no_tax_beta": "no_tax",
    "cash_corrected_beta": "cash_corrected",
}
FAMILIES = (*BY_COUNTRY, "corporate_spread_pct", *BETAS)


def describe_unusable(table: "pd.DataFrame", market: Market, is_named: bool = False) -> list[str]:
    """Return a message with the reason for the observations that no set can use.

    If the user gave the series its name, it is no news that no method names it yet.
    """
    stored = (
        as_stored_under(last, market.version_log) for last in market.version_log.newest.values()
    )
    methods = [*_shipped_methods(), *stored]
    read_whole = {name for method in methods for name in series_read(method)}
    months_read: dict[str, set[int]] = defaultdict(set)
    for rule in (rule for method in methods for rule in every_rule(method)):
        if (series := getattr(rule, "series", "")) and not isinstance(rule, SeriesRule):
            months_read[series.lower()].add(getattr(rule, "month", 1))
    names = [
        name
        for name in table["series"].unique()
        if name not in read_whole and not _is_used_account(name, methods, market)
    ]
    known = {*months_read, "mature_premium_pct"}
    unknown = [n for n in names if n not in known and n.partition(".")[0] not in FAMILIES]
    messages = []
    if is_named or len(unknown) > MOST_NAMED:
        names = list(set(names) - set(unknown))
        if not is_named:
            messages.append(
                f"No set can use {listed([*unknown[:3], f'{len(unknown) - 3:,} more series'])} "
                "until a method of yours names them."
            )
    periods: dict[tuple[str, str], list[str]] = defaultdict(list)
    for series, period in table.loc[table["series"].isin(names), ["series", "period"]].to_numpy():
        if series in unknown:
            accounts = (
                f"{series.partition('.')[0]}.{name}"
                for name in currencies_of_prices(market)
                if is_account(series)
            )
            why = _unknown(series, tuple(sorted({*months_read, *read_whole, *accounts})))
        else:
            why = _why_unusable(series, Period(period), market, months_read)
        if why:
            periods[series, why].append(period)
    return messages + [
        f"{series} {_list_periods(unusable)}: {why}" for (series, why), unusable in periods.items()
    ]


def _is_used_account(series: str, methods: list[Method], market: Market) -> bool:
    """Return whether a series is an account of a company that has prices or is in a group.

    Accounts may well come before any prices, and there is then nothing to check a name against.
    """
    groups = (group for method in methods for group in method.header.groups.values())
    known = {*currencies_of_prices(market), *(name for g in groups for name in g.company_names)}
    return is_account(series) and (not known or series.partition(".")[2] in known)


@cache
def _shipped_methods() -> tuple[Method, ...]:
    return tuple(map(load_method, shipped()))


@lru_cache(maxsize=MOST_NAMED)
def _unknown(series: str, read: tuple[str, ...]) -> str:
    subject = series.partition(".")[2]
    names = [*read, *(f"{name}.{subject}" for name in FAMILIES if subject)]
    hint = did_you_mean(series, names, most=1, cutoff=0.8)
    return f"no set can use it until a method of yours names that series. {hint}".strip()


def _list_periods(periods: list[str]) -> str:
    return listed(periods) if len(periods) < 13 else f"{min(periods)} to {max(periods)}"


def _why_unusable(
    series: str, period: Period, market: Market, months_read: dict[str, set[int]]
) -> str:
    family, _, subject = series.partition(".")
    if period.frequency in ("daily", "quarterly"):
        return (
            f'it is {period.frequency}, so only the rules "average", "latest" and "growth" read it.'
        )
    if series in months_read:
        if (period.month or 1) in months_read[series]:
            return ""
        wanted = Period.of(period.year + 1, min(months_read[series]))
        if "beta" in series:
            return f"no set can use it, as a beta average reads only Januaries, such as {wanted}."
        earlier = Period.of(period.year, wanted.month)
        return f"no set asks for that month; did you mean {earlier} or {wanted}?"
    if family in BY_COUNTRY:
        return _by_country(family, subject, period, market)
    if series == "mature_premium_pct":
        return _outranked(market.mature_premiums().get(period))
    if family == "corporate_spread_pct":
        return _by_rating(subject, period, market)
    return _by_industry(family, subject, period, market)


def _by_country(family: str, country: str, period: Period, market: Market) -> str:
    from sources.countries import alpha_2

    code = alpha_2({"uk": "gb", "el": "gr"}.get(country, country))
    if code is None or code.lower() != country:
        meant = f"{family}.{code.lower()}" if code else f"{family}.de"
        return f"no set can use it, as a country goes by its two-letter ISO code, as in {meant}."
    if family != "yield_pct":
        return _outranked(market.country_spreads(code, family).get(period))
    published = published_yields(market, code, "ecb").values()
    own = market.own_or_bundled(f"yield_pct.{code}")
    year = period.year
    if any(year_average(series, year) for series in published):
        return f"no set can use it, as a publisher's yields for all of {year} outrank it."
    if any(period in series for series in published) and not _completes(published, own, period):
        return "no set can use it, as a publisher's yield for that month outranks it."
    is_filled = any(year_average(own | series, year) for series in published)
    if period.is_year and is_filled:
        return f"no set can use it, as the twelve months of {year} outrank it."
    if not period.is_year and not is_filled:
        return f"{year} still has missing months, so only a rule that reads one month can use it."
    return ""


def _completes(published: Iterable[Periods], own: Periods, month: Period) -> bool:
    """Return whether the month helps to complete a year in which a publisher is missing it."""
    return any(
        series and month not in series and year_average(own | series, month.year)
        for series in published
    )


def _by_rating(rating: str, period: Period, market: Market) -> str:
    names = {name.lower(): name for name in (CORPORATE_NAMES.get(r, r) for r in SCALE)}
    if rating not in names:
        return f"no set can use it, as the ratings are Moody's: {', '.join(names)}."
    return _outranked(market.corporate_spreads(names[rating]).get(period))


def _by_industry(family: str, subject: str, period: Period, market: Market) -> str:
    region, _, industry = subject.partition(".")
    if not industry:
        return (
            f"no set can use it, as its name needs a region and an industry: {family}.europe.power."
        )
    if period.month != 1:
        return "no set can use it, as a beta average reads only Januaries."
    known = [name.lower() for name in market.industries()]
    if known and industry not in known:
        hint = did_you_mean(industry, known)
        return f"no set can use it until a method of yours names that industry. {hint}".strip()
    if not re.fullmatch("europe|us|global|emerging|japan|china|india|australia.*", region):
        return f'no set can use it until a method of yours names the region "{region}".'
    return _outranked(market.betas(region, industry, BETAS[family]).get(period))


def _outranked(in_force: Figure | None) -> str:
    origins = [part.origin for part in in_force.walk() if part.origin] if in_force else []
    if in_force is None or origins[0].publisher == OWN:
        return ""
    return (
        f"no set can use it, as {origins[0].publisher}'s {plain(in_force.value, 4)} outranks it. "
        "To try another figure, use --set or a method file."
    )
