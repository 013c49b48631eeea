"""Recompute the figures that the papers print, and compare their inputs with market data."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from regwacc.arguments import several
from regwacc.errors import InputError
from regwacc.figures.figure import Figure
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import Market, open_market
from regwacc.method.decisions import every_rule
from regwacc.method.file import changed, load_method, shipped
from regwacc.method.model import Method, Printed
from regwacc.method.rules import Constant
from regwacc.sets.choosing import MethodChoice
from regwacc.sets.derivation import derive_set
from regwacc.sets.evaluation import Evaluation
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.printed import as_printed, printed_figures, printed_pairs

PAPER, MARKET = "printed inputs", "market data"
PUBLISHERS = {"ECB", "OECD", "Damodaran"}
GIVEN, NOT_COMPUTED = "given", "not computed"
COPIED = "We take such a figure from the paper, so nothing is computed."


class Finding(NamedTuple):
    """The comparison of one printed figure with our value for it."""

    method: str
    basis: str
    id: str
    printed: Decimal
    ours: Decimal | None
    result: str  # same, known or DIFFERS; or given or not computed, which do not count
    reason: str
    citation: str


@dataclass
class Checked(Tabular):
    """The result of a check, with one row per printed figure and basis of comparison."""

    findings: list[Finding]

    @property
    def passed(self) -> bool:
        return not failures(self.findings)

    def records(self) -> Records:
        return [finding._asdict() for finding in self.findings]

    def about(self) -> dict[str, Any]:
        return {"notes": tally(self.findings)}


def check_methods(methods: Sequence[MethodChoice] = ()) -> Checked:
    """Recompute the figures that each method's paper prints, and compare the two.

    If market data is loaded, the papers' inputs are compared with it too.

    Args:
        methods: Shipped names, paths of method files or loaded methods. By default, every shipped
            method.

    Returns:
        A table of findings. Its `passed` is false if a figure differs for no known reason or cannot
        be computed on either basis.

    Raises:
        InputError: If a method is invalid, or none of them has `[[printed]]` figures.
    """
    with open_market() as market:
        chosen = map(load_method, several(methods) or list(shipped()))
        findings = [finding for method in chosen for finding in check(method, market)]
    if not findings:
        raise InputError("That method's file has no [[printed]] figures to check.")
    return Checked(findings)


def check(method: Method, market: Market) -> list[Finding]:
    """Compare one method's printed figures with ours.

    The papers' inputs come from the bundled figures; the user's own figures are ignored.
    """
    paper = Market()
    findings: list[Finding] = []
    for printed in method.header.printed:
        variant = changed(method, printed.change)
        if printed.market_only:
            findings += _from_market(method, printed, derive_set(variant, printed.year, market))
            continue
        on_paper = derive_set(variant, printed.year, paper)
        for name, value, figure in printed_figures(printed, on_paper):
            findings.append(_compare(method, PAPER, name, value, figure, printed.cite))
        if printed.market and market.connection:
            findings += _against_market(
                method, printed, on_paper, derive_set(variant, printed.year, market)
            )
    findings += _decided_against_market(method, market)
    return list(dict.fromkeys(findings))


def _from_market(method: Method, printed: Printed, live: ParameterSet) -> Iterator[Finding]:
    for name, value, figure in printed_figures(printed, live):
        if figure.value is not None and _uses_named_publisher(figure, live.method):
            yield _compare(method, MARKET, name, value, figure, printed.cite)


def _decided_against_market(method: Method, market: Market) -> Iterator[Finding]:
    """Compare each decided value with the result of its market rule, if the file has one."""
    for decision in method.header.decisions:
        stated = method.decided[decision.years]
        for slot, rule in stated.items():
            if not (isinstance(rule, Constant) and method.slot(*slot)):
                continue
            others = {other: stated[other] for other in stated if other != slot}
            undecided = replace(method, decided=method.decided | {decision.years: others})
            evaluation = Evaluation(undecided, decision.years[0], market, {})
            figure = evaluation.input(slot[0] or next(iter(method.sectors)), "point", slot[1])
            if figure.value is not None and _uses_named_publisher(figure, method):
                name = "/".join(filter(None, [f"decision-{decision.years[0]}", *slot]))
                yield _compare(method, MARKET, name, rule.value, figure, rule.cite)


def _uses_named_publisher(figure: Figure, method: Method) -> bool:
    """Return whether a figure's data comes only from publishers that the method names.

    The ECB and the OECD round their monthly values differently, so one cannot check the other.
    """
    named = {"Damodaran", *(str(getattr(r, "source", "")).upper() for r in every_rule(method))}
    used = {part.origin.publisher for part in figure.walk() if part.origin}
    return bool(used & named) and not used & ({*PUBLISHERS, "own figure"} - named)


def _against_market(
    method: Method, printed: Printed, on_paper: ParameterSet, live: ParameterSet
) -> Iterator[Finding]:
    def counts(figure: Figure) -> bool:
        return _uses_named_publisher(figure, live.method)

    observed = {(f.series, f.period): f for f in live.figures() if f.series and counts(f)}
    for figure in on_paper.figures():
        if (
            figure.origin
            and figure.value is not None
            and (figure.series, figure.period) in observed
        ):
            ours, name = observed[figure.series, figure.period], f"{figure.series}/{figure.period}"
            yield _compare(method, MARKET, name, figure.value, ours, figure.origin.citation)
    uncomputed = {name for name, _, f in printed_figures(printed, on_paper) if f.value is None}
    for name, value, figure, _, is_shared, _ in printed_pairs(printed, live):
        if (is_shared or name in uncomputed) and figure.value is not None and counts(figure):
            yield _compare(method, MARKET, name, value, figure, printed.cite)


def _compare(
    method: Method, basis: str, name: str, printed: Decimal, figure: Figure, cite: str
) -> Finding:
    """Compare a figure with the printed value, at the printed precision.

    A known difference applies only to the exact figure and value that it names.
    """
    ours = as_printed(figure, printed).value
    reasons = [
        known.reason
        for known in method.header.differences
        if (known.id, known.ours) == (name, ours) and (basis == MARKET or not known.market)
    ]
    if ours is None:
        result, reason = NOT_COMPUTED, _why_missing(figure)
    elif ours != printed:
        result, reason = ("known", reasons[-1]) if reasons else ("DIFFERS", "")
    elif basis == PAPER and _is_copied(figure):
        result, reason = GIVEN, COPIED
    else:
        result, reason = "same", ""
    return Finding(method.name, basis, name, printed, ours, result, reason, cite)


def _is_copied(figure: Figure) -> bool:
    """Return whether a figure merely repeats a constant or a bundled figure, perhaps renamed."""
    while figure.op in ("=", "round", "given"):
        figure = figure.parents[0]
    return not figure.op


def _why_missing(figure: Figure) -> str:
    notes = (note for part in figure.walk() for note in part.notes if note.status == "missing")
    messages = dict.fromkeys(f"{note.text} {note.series}".strip() for note in notes)
    return f"It cannot be computed from the printed inputs: {' '.join(messages)}"


def failures(findings: Sequence[Finding]) -> list[Finding]:
    """Return the findings that differ for no known reason or are computed on neither basis."""
    computed = {(f.method, f.id) for f in findings if f.ours is not None}
    return [f for f in findings if f.result == "DIFFERS" or (f.method, f.id) not in computed]


def tally(findings: Sequence[Finding]) -> list[str]:
    """Return summary lines that count the findings by result."""
    counts = Counter(finding.result for finding in findings)
    lines = [
        f"{counts['same']} agree, {counts['known']} differ for a known reason, and "
        f"{counts['DIFFERS']} differ otherwise."
    ]
    if counts[GIVEN]:
        lines.append(f"{counts[GIVEN]} given figures are not counted. {COPIED}")
    if counts[NOT_COMPUTED]:
        lines.append(f"{counts[NOT_COMPUTED]} could not be computed, and are not counted.")
    if not any(finding.basis == MARKET for finding in findings):
        lines.append("No market data is loaded, so the printed inputs were not compared with it.")
    return lines
