"""Evaluate a method for a future year: windows move forward, and other inputs stay constant."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from regwacc.errors import RegwaccError
from regwacc.figures.figure import Figure, Origin, round_half_up
from regwacc.figures.periods import MONTHS_IN, Period
from regwacc.figures.wording import CountryCode, Phrase
from regwacc.market.assumed import Assumed
from regwacc.market.known import Market
from regwacc.market.windows import LONGEST_GAP, series_name
from regwacc.method.decisions import InYear, every_rule, in_year
from regwacc.method.model import Method, Slot
from regwacc.method.references import Use, reach, start
from regwacc.method.rules.rates import YieldAverage, YieldMonth, YieldMonths
from regwacc.method.rules.series import Latest, SeriesRule
from regwacc.sets.evaluation import Evaluation

YieldRule = YieldAverage | YieldMonth | YieldMonths
RollingRule = YieldRule | SeriesRule


class NoOutlook(RegwaccError):
    """The method or the loaded data does not allow a projection."""


class YieldInput(NamedTuple):
    """A method's rule that reads a yield, with the input that it defines and its country."""

    slot: Slot
    rule: YieldRule
    country: CountryCode


class Yields:
    """The yields that a method reads, starting with its risk-free rate's, and its other series."""

    def __init__(self, method: Method) -> None:
        self.method = method
        roots = [start(method, sector, "risk_free_pct") for sector in method.sectors]
        behind_rf = {use.slot for use in reach(method, roots)}
        self.reads = [
            YieldInput(slot, rule, CountryCode(rule.country or method.header.country))
            for slot, rule in sorted(
                method.rules.items(), key=lambda item: item[0] not in behind_rf
            )
            if isinstance(rule, YieldRule)
        ]
        self.held = [rule for rule in every_rule(method) if isinstance(rule, SeriesRule)]
        if not (self.reads or self.held):
            raise NoOutlook(f"{method.name} reads no yields from the market, so it has no outlook.")
        self.main = self.reads[0] if self.reads else None
        self.by_year = all(isinstance(read.rule, YieldAverage) for read in self.reads)
        self.sources = {read.country: read.rule.source for read in reversed(self.reads)}

    def newest(self, market: Assumed, country: str) -> Figure:
        """Return a country's newest monthly yield, or raise NoOutlook if none is loaded."""
        newest = market.newest(country, self.sources[CountryCode(country)])
        if newest is None:
            text = "No monthly yield of {country} is loaded, so there is no outlook."
            raise NoOutlook(
                Phrase(text + " `regwacc refresh` pulls them.", text, country=CountryCode(country))
            )
        return newest

    def newest_held(self, market: Assumed) -> dict[str, Figure]:
        """Return the newest value of each other series, or raise NoOutlook if one has none."""
        newest = {}
        for name in dict.fromkeys(rule.series for rule in self.held):
            if (figure := market.newest_of(name)) is None:
                text = "No value of {name} is loaded, so there is no outlook."
                raise NoOutlook(Phrase(text, name=series_name(name)))
            newest[name] = figure
        return newest

    def window(self, year: int) -> set[tuple[str, Period]]:
        """Return the (country, month) pairs that the year's set reads."""
        first = self.method.period_start(year)
        return {(read.country, month) for read in self.reads for month in read.rule.window(first)}

    def first_open_year(self, market: Assumed) -> int:
        """Return the first year whose window extends beyond the known yields or other series."""
        years = [self._first_year_beyond(rule, market) for rule in self.held]
        return min([*years, self._first_year_beyond_yields(market)] if self.main else years)

    def _first_year_beyond(self, rule: SeriesRule, market: Assumed) -> int:
        newest = self.newest_held(market)[rule.series].when
        year = newest.year - 1
        while _is_known(rule, rule.span(self.method.period_start(year)).last, newest):
            year += 1
        return year

    def _first_year_beyond_yields(self, market: Assumed) -> int:
        self.newest(market, self.reads[0].country)
        until = {
            c: market.known_until(c, source, self.by_year) or Period("1900")
            for c, source in self.sources.items()
        }
        year = min(known.year for known in until.values() if not known.is_year) - 1
        while all(month <= until[CountryCode(c)] for c, month in self.window(year)):
            year += 1
        return year

    def assume(self, market: Assumed, shift_pct: Decimal, last_year: int) -> None:
        """Fill each yield's unknown months up to `last_year` with its newest value plus a shift.

        Every other series is held at its newest value, with no shift.
        """
        market.held_until = last_year
        for country, source in self.sources.items():
            newest = self.newest(market, country)
            level = (newest + Figure(shift_pct, origin=Origin("assumption"))).named(
                Phrase("the assumed yield of {country}", country=country)
            )
            market.assume(country, source, level, last_year, self.by_year)

    def known_share_pct(self, market: Assumed, year: int) -> Decimal:
        """Return the percentage of the year's window that is observed rather than assumed."""
        window = self.window(year)
        known = sum(not market.is_assumed(country, month) for country, month in window)
        newest, start = self.newest_held(market), self.method.period_start(year)
        others = {
            (rule.series, month): _is_known(rule, month, newest[rule.series].when)
            for rule in self.held
            for month in rule.window(start)
        }
        return round_half_up(
            Decimal(100 * (known + sum(others.values()))) / (len(window) + len(others)), 1
        )


def _is_known(rule: SeriesRule, month: Period, newest: Period) -> bool:
    """Return whether a series that ends with `newest` has what a rule needs for a month."""
    if newest.frequency == "daily":
        return (month.last_day - newest.last_day).days < LONGEST_GAP
    if isinstance(rule, Latest):  # it reads the last period that has ended by then
        month = month.months_later(1 - MONTHS_IN[newest.frequency])
    return month.first_day <= newest.last_day


class Projection(Evaluation):
    """An evaluation in which only the inputs with a rolling window move with the year."""

    def __init__(
        self, method: Method, year: int, market: Assumed, what_if: Mapping[str, Decimal], base: int
    ) -> None:
        """Evaluate `year`, taking the inputs that are not based on yields from the year `base`."""
        self.unassumed, self.base_year = Assumed(market.real, market.until), base
        super().__init__(method, year, market, what_if)

    def _rules(self, method: Method, year: int) -> InYear:
        """Return a year's rules. An undecided year keeps the last decided inputs, except yields."""
        current = in_year(method, year)
        decided = [y for y in range(self.base_year, year + 1) if method.decision_for(y)]
        if not decided or decided[-1] == year:
            return current
        last, sources = in_year(method, decided[-1])
        moving = {
            slot: rule
            for slot, rule in method.rules.items()
            if any(
                isinstance(method.rules[use.slot], RollingRule)
                for use in reach(method, [Use(slot[0], slot)])
            )
        }
        needed = {
            use.slot for use in reach(current.method, [Use(slot[0], slot) for slot in moving])
        }
        rules = {slot: current.method.rules[slot] for slot in needed} | last.rules | moving
        carried = {slot: decision for slot, decision in sources.items() if slot not in moving}
        return InYear(replace(method, rules=rules), carried)

    def _seen_from(self, slot: Slot) -> tuple[Market, int]:
        if isinstance(self.method.rules[slot], RollingRule):
            return super()._seen_from(slot)
        return self.unassumed, self.method.period_start(self.base_year)
