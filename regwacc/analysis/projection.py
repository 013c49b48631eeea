"""Evaluate a method for a future year: yield rules move forward, other inputs stay constant."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from regwacc.errors import RegwaccError
from regwacc.figures.figure import Figure, Origin, round_half_up
from regwacc.figures.periods import Period
from regwacc.figures.wording import CountryCode, Phrase
from regwacc.market.assumed import Assumed
from regwacc.market.known import Market
from regwacc.method.decisions import InYear, in_year
from regwacc.method.model import Method, Slot
from regwacc.method.references import Use, reach, start
from regwacc.method.rules.rates import YieldAverage, YieldMonth, YieldMonths
from regwacc.sets.evaluation import Evaluation

YieldRule = YieldAverage | YieldMonth | YieldMonths


class NoOutlook(RegwaccError):
    """The method or the loaded data does not allow a projection."""


class YieldInput(NamedTuple):
    """A method's rule that reads a yield, with the input that it defines and its country."""

    slot: Slot
    rule: YieldRule
    country: CountryCode


class Yields:
    """The yields that a method reads, starting with the one behind its risk-free rate."""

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
        if not self.reads:
            raise NoOutlook(f"{method.name} reads no yields from the market, so it has no outlook.")
        self.main = self.reads[0]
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

    def window(self, year: int) -> set[tuple[str, Period]]:
        """Return the (country, month) pairs that the year's set reads."""
        first = self.method.period_start(year)
        return {(read.country, month) for read in self.reads for month in read.rule.window(first)}

    def first_open_year(self, market: Assumed) -> int:
        """Return the first year whose window extends beyond the known yields."""
        self.newest(market, self.main.country)
        until = {
            c: market.known_until(c, source, self.by_year) or Period("1900")
            for c, source in self.sources.items()
        }
        year = min(known.year for known in until.values() if not known.is_year) - 1
        while all(month <= until[CountryCode(c)] for c, month in self.window(year)):
            year += 1
        return year

    def assume(self, market: Assumed, shift_pct: Decimal, last_year: int) -> None:
        """Fill each yield's unknown months up to `last_year` with its newest value plus a shift."""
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
        return round_half_up(Decimal(100 * known) / len(window), 1)


class Projection(Evaluation):
    """An evaluation in which only the inputs based on yields move with the year."""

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
                isinstance(method.rules[use.slot], YieldRule)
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
        if isinstance(self.method.rules[slot], YieldRule):
            return super()._seen_from(slot)
        return self.unassumed, self.method.period_start(self.base_year)
