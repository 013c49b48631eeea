"""The user's own figures: which ones a set rests on, and which ones no set can use."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from regwacc.errors import did_you_mean
from regwacc.figure import Figure, plain
from regwacc.market import OWN, Market
from regwacc.method_file import load_method, shipped
from regwacc.ratings import CORPORATE_NAMES, SCALE
from regwacc.stored_names import stored_methods
from regwacc.yields import OTHER, listed, year_average

BY_COUNTRY = ("yield_pct", "default_spread_pct", "country_risk_premium_pct", "cds_spread_pct")
BETAS = {
    "unlevered_beta": "with_tax",
    "no_tax_beta": "no_tax",
    "cash_corrected_beta": "cash_corrected",
}
FAMILIES = (*BY_COUNTRY, "corporate_spread_pct", *BETAS)
NAMED_IN_FULL = 3


def rests_on(figures: Sequence[Figure], market: Market) -> list[str]:
    """A note that names the own figures in a tree and what each displaced, or none."""
    by_series: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.origin and figure.origin.publisher == OWN and figure.series:
            by_series[figure.series].append(figure)
    if not by_series:
        return []
    said = (_in_words(series, own, market) for series, own in sorted(by_series.items()))
    return [f"This set rests on own figures: {'; '.join(said)}."]


def _in_words(series: str, own: list[Figure], market: Market) -> str:
    own = sorted(own, key=lambda figure: figure.period)
    values = listed(f"{plain(figure.value)} for {figure.period}" for figure in own)
    if len(own) > NAMED_IN_FULL:
        values = f"{len(own)} figures for {own[0].period} to {own[-1].period}"
    files = listed(dict.fromkeys(figure.origin.file for figure in own if figure.origin))
    bundled = market.bundled(series)
    # A yield's own months displace the bundled average of their year.
    periods = dict.fromkeys(period for f in own for period in (f.period, f.period[:4]))
    displaced = [f"{plain(bundled[p].value)} for {p}" for p in periods if p in bundled]
    if displaced:
        return f"{series}, {values} from {files}, in place of the bundled {listed(displaced)}"
    return f"{series}, {values} from {files}, in place of no other figure"


def of_no_use(figures: Iterable[tuple[str, str]], market: Market) -> list[str]:
    """Of these series and periods, the ones that no set can use, each with the reason."""
    methods = [*map(load_method, shipped()), *stored_methods(market.connection)]
    rules = [rule for method in methods for rule in method.rules.values()]
    months_read: dict[str, set[int]] = defaultdict(set)
    for rule in rules:
        if series := getattr(rule, "series", ""):
            months_read[series.lower()].add(getattr(rule, "month", 1))
    periods: dict[tuple[str, str], list[str]] = defaultdict(list)
    for series, period in figures:
        if why := _why_not(series, period, market, months_read):
            periods[series, why].append(period)
    return [
        f"{series} {listed(own) if len(own) < 13 else f'{min(own)} to {max(own)}'}: {why}"
        for (series, why), own in periods.items()
    ]


def _why_not(series: str, period: str, market: Market, months_read: dict[str, set[int]]) -> str:
    family, _, subject = series.partition(".")
    if series in months_read:
        if int(period[5:] or 1) in months_read[series]:
            return ""
        wanted = f"{int(period[:4]) + 1}-{min(months_read[series]):02}"
        if "beta" in series:
            return f"no set can use it, as a beta average reads only Januaries, such as {wanted}."
        return f"no set asks for that month, so it can only be carried; did you mean {wanted}?"
    if family in BY_COUNTRY:
        return _by_country(family, subject, period, market)
    if family == "corporate_spread_pct":
        return _by_rating(subject, period, market)
    if family in BETAS:
        return _by_industry(family, subject, period, market)
    names = [*months_read, *(f"{name}.{subject}" for name in FAMILIES)]
    hint = did_you_mean(series, names, most=1, cutoff=0.8)
    return f"no set can use it until a method of yours names that series. {hint}".strip()


def _by_country(family: str, country: str, period: str, market: Market) -> str:
    from sources.countries import alpha_2

    code = alpha_2({"uk": "gb", "el": "gr"}.get(country, country))
    if code is None or code.lower() != country:
        meant = f"{family}.{code.lower()}" if code else f"{family}.de"
        return f"no set can use it, as a country goes by its two-letter ISO code, as in {meant}."
    if family != "yield_pct":
        return _outranked(market.country_spreads(code, family).get(period))
    published = [market.monthly("yield", code, source) for source in OTHER]
    year = int(period[:4])
    if any(year_average(series, year) for series in published):
        return f"no set can use it, as a publisher's yields for all of {year} outrank it."
    if any(period in series for series in published) and not _completes(market, code, period):
        return "no set can use it, as a publisher's yield for that month outranks it."
    own = market.stated(f"yield_pct.{code}")
    is_filled = any(year_average(own | series, year) for series in published)
    if period == str(year) and is_filled:
        return f"no set can use it, as the twelve months of {year} outrank it."
    if period != str(year) and not is_filled:
        return f"{year} still lacks months, so only a rule that reads one month can use it."
    return ""


def _completes(market: Market, country: str, month: str) -> bool:
    """Whether the month helps to fill the year of a publisher that lacks it."""
    own = market.stated(f"yield_pct.{country}")
    published = (market.monthly("yield", country, source) for source in OTHER)
    return any(
        series and month not in series and year_average(own | series, int(month[:4]))
        for series in published
    )


def _by_rating(rating: str, period: str, market: Market) -> str:
    names = {name.lower(): name for name in (CORPORATE_NAMES.get(r, r) for r in SCALE)}
    if rating not in names:
        return f"no set can use it, as the ratings are Moody's: {', '.join(names)}."
    return _outranked(market.corporate_spreads(names[rating]).get(period))


def _by_industry(family: str, subject: str, period: str, market: Market) -> str:
    region, _, industry = subject.partition(".")
    if not industry:
        return f"no set can use it, as it lacks a region or an industry: {family}.europe.power."
    if not period.endswith("-01"):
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
