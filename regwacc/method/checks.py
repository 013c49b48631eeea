"""Validation that a method's rules are complete in every year, naming the key that is wrong."""

import graphlib
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

from regwacc.errors import InputError, nearest
from regwacc.figures.formulas import inputs_read, out_of_range
from regwacc.figures.results import FIELDS, INPUTS, STEPS, WACC
from regwacc.method.blanks import filled
from regwacc.method.building import build, decision_key, key_of
from regwacc.method.conversion import BadKey
from regwacc.method.decisions import APPLIED, Undecided, in_year
from regwacc.method.model import Decision, Method, Slot
from regwacc.method.references import Use, follow, parts, reach, start, uses
from regwacc.method.rules import Constant, Range

Keys = Callable[[Slot], str]

DEEPEST = 15  # levels of inputs that are built from other inputs
# The WACC may do without these, but the other forms and the comparisons take them.
ALWAYS_USED = ("risk_free_pct", "tax_pct", "inflation_pct")


def validate(
    name: str, file: str, content: dict[str, Any], may_be_unused: Collection[Slot] | None = None
) -> Method:
    """Build and check a method, and raise InputError with the faulty key if it is invalid.

    A helper input that nothing uses is treated as a misspelling, unless it is in `may_be_unused`.
    If that is None, any may be unused.
    """
    try:
        method = build(name, file, content)
        used = _check_each_period(method, may_be_unused)
    except BadKey as error:
        message = f"{file}: {error}"
        raise InputError(message if message.endswith((".", "?")) else f"{message}.") from None
    for slot in set(method.rules) - used:
        del method.rules[slot]
    return filled(method, method.header.open) if method.header.open else method


def _check_each_period(method: Method, may_be_unused: Collection[Slot] | None) -> set[Slot]:
    """Check the rules of each decision period, and return the slots used in some year."""
    decisions = method.header.decisions
    # The year after a decision stands for those that have none.
    years = sorted({year for d in decisions for year in (d.years[0], d.years[1] + 1)}) or [0]
    periods = [(in_year(method, year).method, method.decision_for(year)) for year in years]
    periods.sort(key=lambda period: period[1] is None)
    used = {use.slot for rules, _ in periods for use in uses(rules)}
    for rules, decision in periods:
        _check_inputs(rules, _keys(method, decision), used)
    for rules, decision in periods if may_be_unused is not None else ():
        in_use = used if decision is None else {use.slot for use in uses(rules)}
        declared = method.rules if decision is None else method.decided[decision.years]
        for slot in declared.keys() & rules.rules.keys() - in_use - set(may_be_unused or ()):
            if slot[1] not in (*INPUTS, *STEPS, WACC):
                hint = nearest(slot[1], [*INPUTS, *STEPS])
                raise BadKey(
                    _keys(method, decision)(slot), f"unknown key, and no rule uses it. {hint}"
                )
    for rules, decision in periods:
        for sector in method.sectors:
            _check_complete(rules, sector, decision)
        _check_none_is_ignored(rules, _keys(method, decision))
    return used


def _keys(method: Method, decision: Decision | None) -> Keys:
    def key(slot: Slot) -> str:
        if decision and slot in method.decided[decision.years]:
            return f"{decision_key(decision)}.{key_of(slot)}"
        return key_of(slot)

    return key


def _check_inputs(method: Method, key: Keys, used: set[Slot]) -> None:
    """Check that every value is in range, and every reference resolves without a cycle."""
    for slot, rule in method.rules.items():
        if slot[1] == APPLIED:
            raise BadKey(key(slot), "is a result, which the formula gives")
        constant = [rule.value] if isinstance(rule, Constant) else []
        for value in rule.terms() if isinstance(rule, Range) else constant:
            is_checked = isinstance(value, int | Decimal) and slot[1] not in method.helpers
            if is_checked and (why := out_of_range(slot[1], Decimal(str(value)))):
                raise BadKey(key(slot), why)
    in_use = list(uses(method))
    unused = [Use(slot[0], slot) for slot in method.rules if slot not in used]
    for use in [*in_use, *unused]:
        for reference in method.rules[use.slot].references():
            if follow(method, use, reference) is None:
                names = [".".join(filter(None, slot)) for slot in method.rules if slot != use.slot]
                whose = f" for {use.sector}" if use.sector != use.slot[0] else ""
                raise BadKey(
                    key(use.slot), f'no input "{reference}"{whose}. {nearest(reference, names)}'
                )
    _check_no_cycle({use: parts(method, use) for use in [*in_use, *unused]}, key)


def _check_no_cycle(graph: dict[Use, list[Use]], key: Keys) -> None:
    depth: dict[Use, int] = {}
    try:
        for use in graphlib.TopologicalSorter(graph).static_order():
            depth[use] = 1 + max((depth[part] for part in graph.get(use, [])), default=0)
            if depth[use] > DEEPEST:
                raise BadKey(key(use.slot), f"is made of more than {DEEPEST} levels of inputs")
    except graphlib.CycleError as error:
        cycle = [key(use.slot) for use in reversed(error.args[1])]
        raise BadKey(cycle[0], f"the inputs form a cycle: {' -> '.join(cycle)}") from None


def _check_complete(method: Method, sector: str, decision: Decision | None) -> None:
    given, formula = method.inputs_of(sector), method.header.formula
    read = inputs_read(given, formula)
    where = f"{decision_key(decision)}." if decision else ""
    for name in (name for name in INPUTS if name in read and name not in given):
        if name == "inflation_pct":
            raise BadKey(
                where + key_of((sector, name)),
                f"is missing, and a {formula.wacc_terms} WACC from {formula.input_terms} inputs "
                "needs it. Give it, or see formula.terms and formula.input_terms",
            )
        if INPUTS[name].required:
            raise BadKey(
                where + key_of((sector, name)),
                "is missing; give it there, or under [inputs] for all sectors",
            )


def _check_none_is_ignored(method: Method, key: Keys) -> None:
    """Reject an input that has no effect because a later step is given directly.

    Such an input would wrongly appear to count. An input for all sectors is accepted as long as any
    sector reads it.
    """
    ignored: dict[Slot, str] = {}
    used: set[Slot] = set()
    for sector in method.sectors:
        given = method.inputs_of(sector)
        added = "wacc_addition_pct" not in method.helpers and method.slot(
            sector, "wacc_addition_pct"
        )
        if added and WACC in given:
            ignored[added] = key(method.slot(sector, WACC) or added)
        read = [n for n in given if n in (*inputs_read(given, method.header.formula), *ALWAYS_USED)]
        used |= {use.slot for use in reach(method, [start(method, sector, n) for n in read])}
        for name in (name for name in given if name not in read):
            slot = method.slot(sector, name)
            if slot and not isinstance(method.rules[slot], Undecided):
                ignored[slot] = key(method.slot(sector, _overriding_step(name, given)) or slot)
    for slot in (slot for slot in ignored if slot not in used):
        raise BadKey(
            ignored[slot],
            f"is given, so {key(slot)} would have no effect. Remove one of the two; "
            "an inherited one is removed by setting it to false",
        )


def _overriding_step(name: str, given: list[str]) -> str:
    if name in ("asset_beta", "debt_beta") and "equity_beta" in given:
        return "equity_beta"
    if name == "total_market_return_pct" and "market_premium_pct" in given:
        return "market_premium_pct"
    return "cost_of_debt_pct" if FIELDS[name].part == "debt" else "cost_of_equity_pct"
