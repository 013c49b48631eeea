"""A method's set for a coming year: its yield rules run on, and its other inputs stand still."""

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
    """The method or the data gives none."""


class Read(NamedTuple):
    """A yield that a method reads."""

    slot: Slot
    rule: YieldRule
    country: CountryCode


class Yields:
    """The yields that a method reads, with the one behind its risk-free rate first."""

    def __init__(self, method: Method) -> None:
        self.method = method
        tops = [start(method, sector, "risk_free_pct") for sector in method.sectors]
        behind_rf = {use.slot for use in reach(method, tops)}
        self.reads = [
            Read(slot, rule, CountryCode(rule.country or method.header.country))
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
        found = market.newest(country, self.sources[CountryCode(country)])
        if found is None:
            text = "No monthly yield of {country} is loaded, so there is no outlook."
            raise NoOutlook(
                Phrase(text + " `regwacc refresh` pulls them.", text, country=CountryCode(country))
            )
        return found

    def window(self, year: int) -> set[tuple[str, Period]]:
        """Every month that the year's set reads, with its country."""
        first = self.method.period_start(year)
        return {(read.country, month) for read in self.reads for month in read.rule.window(first)}

    def first_unfilled(self, market: Assumed) -> int:
        """The first year whose window runs past what is known."""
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
        """Each yield stays at its newest month's, plus the shift."""
        for country, source in self.sources.items():
            newest = self.newest(market, country)
            level = (newest + Figure(shift_pct, origin=Origin("assumption"))).named(
                Phrase("the assumed yield of {country}", country=country)
            )
            market.assume(country, source, level, last_year, self.by_year)

    def known_share_pct(self, market: Assumed, year: int) -> Decimal:
        window = self.window(year)
        known = sum(not market.is_assumed(country, month) for country, month in window)
        return round_half_up(Decimal(100 * known) / len(window), 1)


class Projection(Evaluation):
    def __init__(
        self, method: Method, year: int, market: Assumed, what_if: Mapping[str, Decimal], held: int
    ) -> None:
        """`held` is the year whose other inputs stand still."""
        self.unassumed, self.held = Assumed(market.real, market.until), held
        super().__init__(method, year, market, what_if)

    def _rules(self, method: Method, year: int) -> InYear:
        """A year with no decision keeps the last decided inputs, but for those from yields."""
        own = in_year(method, year)
        decided = [y for y in range(self.held, year + 1) if method.decision_for(y)]
        if not decided or decided[-1] == year:
            return own
        last, sources = in_year(method, decided[-1])
        moving = {
            slot: rule
            for slot, rule in method.rules.items()
            if any(
                isinstance(method.rules[use.slot], YieldRule)
                for use in reach(method, [Use(slot[0], slot)])
            )
        }
        needed = {use.slot for use in reach(own.method, [Use(slot[0], slot) for slot in moving])}
        rules = {slot: own.method.rules[slot] for slot in needed} | last.rules | moving
        held = {slot: decision for slot, decision in sources.items() if slot not in moving}
        return InYear(replace(method, rules=rules), held)

    def _seen_from(self, slot: Slot) -> tuple[Market, int]:
        if isinstance(self.method.rules[slot], YieldRule):
            return super()._seen_from(slot)
        return self.unassumed, self.method.period_start(self.held)
