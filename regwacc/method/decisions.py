"""The rules that hold in one year: what was decided for it, laid over the file's own."""

from dataclasses import replace
from typing import NamedTuple

from regwacc.figures.figure import Figure, missing
from regwacc.figures.notes import Kind
from regwacc.figures.wording import Advice, listed
from regwacc.method.model import Decision, Method, Slot
from regwacc.method.rules.base import Context, Rule

APPLIED = "applied_wacc_pct"


class Undecided(Rule, frozen=True, kw_only=True):
    """Stands for an input that only a decision can give."""

    year: int
    years: str  # that there are decisions for
    method: str

    def figure(self, context: Context) -> Figure:
        note = Kind.UNDECIDED.note(year=self.year, years=self.years, method=Advice(self.method))
        return missing(note)

    def words(self, context: Context) -> str:
        return "As the regulator decides"


class InYear(NamedTuple):
    method: Method  # with the year's rules as its own
    decision: Decision | None  # that holds, or that is carried
    carried: frozenset[Slot] = frozenset()


def in_year(method: Method, year: int) -> InYear:
    """A decision is carried only forwards, only from the last, and only where the file allows."""
    decisions = sorted(method.header.decisions, key=lambda decision: decision.years)
    if not decisions:
        return InYear(method, None)
    if decision := method.decision_for(year):
        return InYear(replace(method, rules=_as_decided(method, decision, year)), decision)
    earlier = [decision for decision in decisions if decision.years[1] < year]
    nearest = earlier[-1] if earlier else decisions[0]
    stated = _as_decided(method, nearest, year)
    rules = {slot: rule for slot, rule in stated.items() if not _has_own_rule(method, slot)}
    own = {slot: rule for slot, rule in method.rules.items() if _is_named(slot, stated)}
    if method.header.carry_decisions and earlier == decisions:
        return InYear(replace(method, rules=rules | own), nearest, frozenset(rules))
    undecided = {slot: _undecided(method, slot[0], year) for slot in rules}
    return InYear(replace(method, rules=undecided | own), None)


def _as_decided(method: Method, decision: Decision, year: int) -> dict[Slot, Rule]:
    stated = {slot: r for slot, r in method.decided[decision.years].items() if slot[1] != APPLIED}
    # What is decided for all sectors holds for all, also where the file tells them apart.
    rules = {
        slot: rule
        for slot, rule in method.rules.items()
        if slot not in stated and (("", slot[1]) not in stated or not decision.is_for(slot[0]))
    }
    rules |= {slot: rule for slot, rule in stated.items() if rule is not None}
    for sector in method.sectors:
        for _, name in stated if not decision.is_for(sector) else ():
            own = method.slot(sector, name)
            rules[sector, name] = method.rules[own] if own else _undecided(method, sector, year)
    return rules


def _has_own_rule(method: Method, slot: Slot) -> bool:
    return method.slot(*slot) is not None


def _is_named(slot: Slot, stated: dict[Slot, Rule]) -> bool:
    """False for a rule of the file's that the nearest decision takes away."""
    return any(name == slot[1] for _, name in stated)


def _undecided(method: Method, sector: str, year: int) -> Undecided:
    decisions = [d for d in method.header.decisions if not sector or d.is_for(sector)]
    years = listed(sorted(d.span for d in decisions)) if decisions else "other sectors"
    return Undecided(year=year, years=years, method=method.name)


def decided_rate(method: Method, decision: Decision, sector: str) -> Rule | None:
    """The rate that a decision gives a sector, where its inputs do not."""
    stated = method.decided[decision.years]
    return stated.get((sector, APPLIED)) or stated.get(("", APPLIED))


def every_rule(method: Method) -> list[Rule]:
    """The file's own and all its decisions'."""
    decided = (rule for stated in method.decided.values() for rule in stated.values() if rule)
    return [*method.rules.values(), *decided]
