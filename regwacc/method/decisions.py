"""The rules that apply in one year: the regulator's decision, laid over the file's own rules."""

from dataclasses import replace
from typing import NamedTuple

from regwacc.figures.figure import Figure, missing
from regwacc.figures.formulas import inputs_read
from regwacc.figures.notes import Kind
from regwacc.figures.results import FIELDS, WACC
from regwacc.figures.wording import Advice, listed
from regwacc.method.model import Decision, Method, Slot
from regwacc.method.references import follow, uses
from regwacc.method.rules.base import Context, Rule
from regwacc.method.rules.series import SeriesRule

APPLIED = "applied_wacc_pct"
IN_PLACE_OF = {
    "debt_premium_pct": ("cost_of_debt_pct",),
    "asset_beta": ("equity_beta", "cost_of_equity_pct"),
    "market_premium_pct": ("total_market_return_pct", "cost_of_equity_pct"),
}


class Undecided(Rule, frozen=True, kw_only=True):
    """A placeholder for an input that only a decision can give."""

    year: int
    years: str  # the years that have decisions
    file: str  # the file in which to add a decision

    def figure(self, context: Context) -> Figure:
        note = Kind.UNDECIDED.note(year=self.year, years=self.years, file=Advice(self.file))
        return missing(note)

    def words(self, context: Context) -> str:
        return "As the regulator decides"


class InYear(NamedTuple):
    """A method's rules for one year, and the decisions that they come from."""

    method: Method  # with the year's rules as its own
    sources: dict[Slot, Decision]  # each decided rule's decision, the year's own or a carried one


def in_year(method: Method, year: int) -> InYear:
    """Return the rules for a year. A decision is carried only forwards, and only if allowed."""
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
        has_own_parts = any(name == "gearing_pct" for _, name in method.rules)
        names = {name for _, name in rules}  # less those that the decision takes away
        rules = {
            slot: rule if may_carry else _undecided(method, slot[0], year)
            for slot, rule in rules.items()
            if not method.slot(*slot)
            if slot[1] != WACC or may_carry or not has_own_parts
        }
        sources = {slot: nearest for slot in rules if may_carry and slot in sources}
        rules |= {slot: rule for slot, rule in method.rules.items() if slot[1] in names}
    result = InYear(replace(method, rules=rules), sources)
    for other in [*reversed(earlier), *decisions]:
        _fill(result, other, year, is_carried=may_carry and other in earlier)
    return result


def _fill(result: InYear, other: Decision, year: int, is_carried: bool) -> None:
    """Add the inputs that the year still needs and `other` states, as carried or as missing."""
    method, stated = result.method, result.method.decided[other.years]
    while wanted := [slot for slot in _missing_slots(method) if stated.get(slot)]:
        for slot in wanted:
            rule = stated[slot]
            method.rules[slot] = rule if rule and is_carried else _undecided(method, slot[0], year)
            if is_carried:
                result.sources[slot] = other


def _missing_slots(method: Method) -> set[Slot]:
    """Return the empty slots that could supply an input that the formula or a rule needs."""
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
    slots = {
        (holder, name) for (prefix, _, name), sector in named for holder in (prefix or sector, "")
    }
    return slots - method.rules.keys()


def _as_decided(method: Method, decision: Decision, year: int) -> dict[Slot, Rule]:
    stated = {slot: r for slot, r in method.decided[decision.years].items() if slot[1] != APPLIED}
    # A decision for all sectors also overrides the file's rules for single sectors.
    rules = {
        slot: rule
        for slot, rule in method.rules.items()
        if slot not in stated and (("", slot[1]) not in stated or not decision.is_for(slot[0]))
    }
    rules |= {slot: rule for slot, rule in stated.items() if rule is not None}
    for sector in method.sectors:
        for _, name in stated if not decision.is_for(sector) else ():
            existing = method.slot(sector, name)
            rules[sector, name] = (
                method.rules[existing] if existing else _undecided(method, sector, year)
            )
    return rules


def _undecided(method: Method, sector: str, year: int) -> Undecided:
    decisions = [d for d in method.header.decisions if not sector or d.is_for(sector)]
    years = listed(sorted(d.span for d in decisions)) if decisions else "other sectors"
    if decisions and decisions != list(method.header.decisions):
        years += " in this sector"
    file = method.file if method.path else f"a file that extends {method.name}"
    return Undecided(year=year, years=years, file=file)


def decided_rate(method: Method, decision: Decision, sector: str) -> Rule | None:
    """Return the rate that a decision sets directly for a sector, if it sets one."""
    stated = method.decided[decision.years]
    return stated.get((sector, APPLIED)) or stated.get(("", APPLIED))


def series_read(method: Method) -> list[str]:
    """Return the name of each series that the method reads by a window, in any year."""
    return list(dict.fromkeys(r.series for r in every_rule(method) if isinstance(r, SeriesRule)))


def every_rule(method: Method) -> list[Rule]:
    """Return the file's own rules and those of all its decisions."""
    decided = (rule for stated in method.decided.values() for rule in stated.values() if rule)
    return [*method.rules.values(), *decided]
