"""The rules that hold in one year: what was decided for it, laid over the file's own."""

from dataclasses import replace
from typing import NamedTuple

from regwacc.figures.figure import Figure, missing
from regwacc.figures.formulas import inputs_read
from regwacc.figures.notes import Kind
from regwacc.figures.results import FIELDS
from regwacc.figures.wording import Advice, listed
from regwacc.method.model import Decision, Method, Slot
from regwacc.method.references import follow, uses
from regwacc.method.rules.base import Context, Rule

APPLIED = "applied_wacc_pct"
IN_PLACE_OF = {
    "debt_premium_pct": ("cost_of_debt_pct",),
    "asset_beta": ("equity_beta", "cost_of_equity_pct"),
    "market_premium_pct": ("total_market_return_pct", "cost_of_equity_pct"),
}


class Undecided(Rule, frozen=True, kw_only=True):
    """Stands for an input that only a decision can give."""

    year: int
    years: str  # that there are decisions for
    file: str  # in which to add one

    def figure(self, context: Context) -> Figure:
        note = Kind.UNDECIDED.note(year=self.year, years=self.years, file=Advice(self.file))
        return missing(note)

    def words(self, context: Context) -> str:
        return "As the regulator decides"


class InYear(NamedTuple):
    method: Method  # with the year's rules as its own
    sources: dict[Slot, Decision]  # of the decided ones, be they the year's own or carried


def in_year(method: Method, year: int) -> InYear:
    """A decision is carried only forwards, and only where the file allows."""
    decisions = sorted(method.header.decisions, key=lambda decision: decision.years)
    if not decisions:
        return InYear(method, {})
    earlier = [decision for decision in decisions if decision.years[1] < year]
    nearest = method.decision_for(year) or (earlier[-1] if earlier else decisions[0])
    rules = _as_decided(method, nearest, year)
    stated = method.decided[nearest.years]
    sources = {slot: nearest for slot in rules if rules[slot] is stated.get(slot)}
    is_in_a_gap = not nearest.covers(year) and earlier != decisions
    may_carry = method.header.carry_decisions and not is_in_a_gap
    if not nearest.covers(year):
        names = {name for _, name in rules}  # less those that the decision takes away
        rules = {
            slot: rule if may_carry else _undecided(method, slot[0], year)
            for slot, rule in rules.items()
            if not method.slot(*slot)
        }
        sources = {slot: nearest for slot in rules if may_carry and slot in sources}
        rules |= {slot: rule for slot, rule in method.rules.items() if slot[1] in names}
    found = InYear(replace(method, rules=rules), sources)
    for other in [*reversed(earlier), *decisions]:
        _fill(found, other, year, is_carried=may_carry and other in earlier)
    return found


def _fill(found: InYear, other: Decision, year: int, is_carried: bool) -> None:
    """What the year still needs and another decision states is carried from that, or missing."""
    method, stated = found.method, found.method.decided[other.years]
    while wanted := [slot for slot in _lacking(method) if stated.get(slot)]:
        for slot in wanted:
            rule = stated[slot]
            method.rules[slot] = rule if rule and is_carried else _undecided(method, slot[0], year)
            if is_carried:
                found.sources[slot] = other


def _lacking(method: Method) -> set[Slot]:
    """Where a rule could stand that the formula or another rule needs."""
    needs = [
        (use.sector, reference)
        for use in uses(method)
        for reference in method.rules[use.slot].references()
        if follow(method, use, reference) is None
    ]
    for sector in method.sectors:
        given = method.inputs_of(sector)
        for name in set(inputs_read(given, method.header.formula)) - set(given):
            if FIELDS[name].required or name == "inflation_pct":
                needs += [(sector, each) for each in (name, *IN_PLACE_OF.get(name, ()))]
    named = ((reference.rpartition("."), sector) for sector, reference in needs)
    slots = {(holder, name) for (own, _, name), sector in named for holder in (own or sector, "")}
    return slots - method.rules.keys()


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


def _undecided(method: Method, sector: str, year: int) -> Undecided:
    decisions = [d for d in method.header.decisions if not sector or d.is_for(sector)]
    years = listed(sorted(d.span for d in decisions)) if decisions else "other sectors"
    if decisions and decisions != list(method.header.decisions):
        years += " in this sector"
    file = method.file if method.path else f"a file that extends {method.name}"
    return Undecided(year=year, years=years, file=file)


def decided_rate(method: Method, decision: Decision, sector: str) -> Rule | None:
    """The rate that a decision gives a sector, where its inputs do not."""
    stated = method.decided[decision.years]
    return stated.get((sector, APPLIED)) or stated.get(("", APPLIED))


def every_rule(method: Method) -> list[Rule]:
    """The file's own and all its decisions'."""
    decided = (rule for stated in method.decided.values() for rule in stated.values() if rule)
    return [*method.rules.values(), *decided]
