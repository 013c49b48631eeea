"""The notes that name a set's what-ifs, and say why one does not move the WACC."""

import contextlib
from collections.abc import Iterator
from decimal import Decimal

from regwacc.errors import InputError
from regwacc.figures.figure import Figure, plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.recalculation import Recalculation
from regwacc.figures.results import FIELDS, FORMS, WACC
from regwacc.figures.wording import InputName, Label, Listing, Phrase, SectorName
from regwacc.market.known import Market
from regwacc.method.decisions import APPLIED
from regwacc.sets.evaluation import Evaluation, rows_of
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.what_ifs import WithPlusSign, what_ifs_behind

# What takes an input's place if it is given, where that is not the cost of debt or of equity.
REPLACED_BY = {
    "asset_beta": "equity_beta",
    "debt_beta": "equity_beta",
    "total_market_return_pct": "market_premium_pct",
}
COSTS = {"debt": ["cost_of_debt_pct"], "equity": ["cost_of_equity_pct"]}
COSTS["both"] = ["cost_of_debt_pct", "debt_base_pct", "cost_of_equity_pct"]


def on_what_ifs(result: ParameterSet, market: Market | None = None) -> Iterator[Note]:
    """Yield notes that name the what-ifs, and those that do not have their expected effect.

    With the `market`, the set is also compared with the one that has no what-ifs.
    """
    if not result.what_if:
        return
    yield Kind.WHAT_IF.note(changes=result.what_if_text)
    for key, value in result.what_if.items():
        if isinstance(value, WithPlusSign):
            yield Kind.NOT_A_SHIFT.note(name=Label.of(key), value=value)
    reasons = [*_unused(result), *_blocked(result)]
    yield from reasons
    unmoved = dict.fromkeys(row.sector for row in result.rows if _is_not_relevered(row, result))
    if unmoved:
        yield Kind.NOT_RELEVERED.note(sectors=Listing(map(SectorName, unmoved)))
    yield from _idle_for_some(result)
    if market:
        with contextlib.suppress(InputError):  # a what-if may replace an input that fails
            without = rows_of(Evaluation(result.method, result.year, market, {}))
            set_aside = list(_set_aside(result, without))
            yield from set_aside if set_aside or reasons else _unmoved(result, without)


def _set_aside(result: ParameterSet, without: list[Row]) -> Iterator[Note]:
    """Yield a note on each decided rate that no longer applies, as its inputs have changed."""
    for row, own in zip(result.rows, without, strict=True):
        if own[APPLIED] != own[WACC] and row.figures[APPLIED] is row.figures[WACC]:
            rate, ours = plain(own[APPLIED]), result.shown(own, WACC)
            yield Kind.DECIDED_RATE_SET_ASIDE.note(sector=row.subject, rate=rate, ours=ours)


def _idle_for_some(result: ParameterSet) -> Iterator[Note]:
    """Yield a note on each what-if for all sectors that reaches only some of their WACCs."""
    reached = [(row, what_ifs_behind(row.figures[WACC])) for row in result.rows]
    for label in (label for label in map(Label.of, result.what_if) if not label.sector):
        idle = [row for row, keys in reached if label not in keys]
        if 0 < len(idle) < len(reached):
            sectors = Listing(map(SectorName, dict.fromkeys(row.sector for row in idle)))
            why = _why_idle(label, result, idle)
            yield Kind.IDLE_FOR_SOME.note(sectors=sectors, name=label, why=why)


def _unused(result: ParameterSet) -> Iterator[Note]:
    in_wacc = what_ifs_behind(*(row.figures[WACC] for row in result.rows))
    forms = (row.figures[name] for row in result.rows for name in FORMS if name in row.figures)
    in_forms = what_ifs_behind(*forms)
    unused = [Label.of(key) for key in result.what_if if key not in in_wacc]
    by_reason: dict[str, list[Label]] = {}
    for label in (label for label in unused if label not in in_forms):
        by_reason.setdefault(_why_idle(label, result, result.rows), []).append(label)
    for why, labels in by_reason.items():
        yield Kind.IDLE_WHAT_IF.note(names=Listing(labels), why=why)
    if elsewhere := [label for label in unused if label in in_forms]:
        yield Kind.ONLY_OTHER_FORMS.note(names=Listing(elsewhere))


def _why_idle(label: Label, result: ParameterSet, among: list[Row]) -> str:
    """Name what the formula takes in place of an input."""
    rows = [row for row in among if label.sector in ("", row.sector)]
    if not label.sector and all(f"{row.sector}.{label.name}" in result.what_if for row in rows):
        return "A what-if for the sector itself takes its place."
    costs = COSTS.get(FIELDS[label.name].part, []) if label.name in FIELDS else []
    later = dict.fromkeys([REPLACED_BY.get(label.name), *costs, WACC])
    given = [name for name in later if name and any(name in row.inputs for row in rows)]
    if given := [name for name in given if name != label.name]:
        verb = "is" if len(given) == 1 else "are"
        names = Listing(map(InputName, given))
        return Phrase("The {names} {verb} given directly.", names=names, verb=verb)
    return "What would use it is itself given or set by hand."


def _blocked(result: ParameterSet) -> Iterator[Note]:
    """Yield a note on each what-if that a floor, a cap or a zero keeps from every WACC."""
    found: dict[str, list[str]] = {}
    for row in (row for row in result.rows if row[WACC] is not None):
        for key, leaf in what_ifs_behind(row.figures[WACC]).items():
            found.setdefault(key, []).append(_obstacle(row.figures[WACC], leaf))
    for key, obstacles in found.items():
        if all(obstacles):
            yield Kind.BLOCKED_WHAT_IF.note(name=Label.of(key), why=obstacles[0])


def _obstacle(wacc: Figure, leaf: Figure) -> str:
    """Describe what stands between a what-if and the WACC, or return "" if nothing does."""
    reached, obstacle = {leaf}, ""
    for step in Recalculation(wacc, [leaf]).steps:
        if not (ways := [parent for parent in step.parents if parent in reached]):
            continue
        others = [parent for parent in step.parents if parent not in reached]
        zero = next((other for other in others if step.op == "*" and not other.value), None)
        if step.op in ("max", "min") and all(way.value != step.value for way in ways):
            limit = "floor" if step.op == "max" else "cap"
            obstacle = f"a {limit} of {plain(step.value)} holds"
        elif zero:
            name = zero.label or next((part.label for part in zero.named_parents()), "a factor")
            obstacle = Phrase("it is multiplied by {name}, which is zero", name=name)
        else:
            reached.add(step)
    return "" if wacc in reached else obstacle


def _unmoved(result: ParameterSet, without: list[Row]) -> Iterator[Note]:
    """Say why no WACC moved, although the what-ifs reach it."""
    pairs = list(zip(result.rows, without, strict=True))
    if any(row[WACC] is None or row[WACC] != plain_row[WACC] for row, plain_row in pairs):
        return
    moves = [(a.unrounded(WACC).value or 0) - (b.unrounded(WACC).value or 0) for a, b in pairs]
    if any(abs(Decimal(move)) > Decimal("1e-20") for move in moves):
        why = "the change is smaller than the rounding"
    elif all(row.get(name) == other.get(name) for row, other in pairs for name in row.inputs):
        why = "every input keeps the method's own value"
    else:
        why = "the change cancels out in the formula, or is rounded away on the way"
    yield Kind.UNMOVED.note(why=why)


def _is_not_relevered(row: Row, result: ParameterSet) -> bool:
    """Return whether gearing is overridden while equity risk stays at the method's gearing."""
    keys = (key for key in result.what_if if key.rpartition(".")[0] in ("", row.sector))
    by_hand = {key.rpartition(".")[2] for key in keys}
    steps = row.inputs.keys() & {"equity_beta", "cost_of_equity_pct"}
    if "gearing_pct" not in by_hand or not steps or steps & by_hand:
        return False
    return all(row.inputs["gearing_pct"] not in row.inputs[step].walk() for step in steps)
