"""Recompute what the papers print, and hold their inputs against market data."""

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
    """A row a printed figure and basis."""

    findings: list[Finding]

    @property
    def passed(self) -> bool:
        return not failures(self.findings)

    def records(self) -> Records:
        return [finding._asdict() for finding in self.findings]

    def about(self) -> dict[str, Any]:
        return {"notes": tally(self.findings)}


def check_methods(methods: Sequence[MethodChoice] = ()) -> Checked:
    """Recompute what the papers print; by default for every shipped method."""
    with open_market() as market:
        chosen = map(load_method, several(methods) or list(shipped()))
        findings = [finding for method in chosen for finding in check(method, market)]
    if not findings:
        raise InputError("That method's file has no [[printed]] figures to check.")
    return Checked(findings)


def check(method: Method, market: Market) -> list[Finding]:
    """The printed inputs are the bundled figures; the user's own figures play no part."""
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
        if figure.value is not None and _is_the_named_publishers(figure, live.method):
            yield _compare(method, MARKET, name, value, figure, printed.cite)


def _decided_against_market(method: Method, market: Market) -> Iterator[Finding]:
    """Each decided number that the file also has a market rule for, beside what that gives."""
    for decision in method.header.decisions:
        stated = method.decided[decision.years]
        for slot, rule in stated.items():
            if not (isinstance(rule, Constant) and method.slot(*slot)):
                continue
            others = {other: stated[other] for other in stated if other != slot}
            undecided = replace(method, decided=method.decided | {decision.years: others})
            evaluation = Evaluation(undecided, decision.years[0], market, {})
            figure = evaluation.input(slot[0] or next(iter(method.sectors)), "point", slot[1])
            if figure.value is not None and _is_the_named_publishers(figure, method):
                name = "/".join(filter(None, [f"decision-{decision.years[0]}", *slot]))
                yield _compare(method, MARKET, name, rule.value, figure, rule.cite)


def _is_the_named_publishers(figure: Figure, method: Method) -> bool:
    """Only the publisher that the method names counts: the other rounds its months otherwise."""
    named = {"Damodaran", *(str(getattr(r, "source", "")).upper() for r in every_rule(method))}
    found = _publishers(figure)
    return bool(found & named) and not found & ({*PUBLISHERS, "own figure"} - named)


def _publishers(figure: Figure) -> set[str]:
    return {part.origin.publisher for part in figure.walk() if part.origin}


def _against_market(
    method: Method, printed: Printed, on_paper: ParameterSet, live: ParameterSet
) -> Iterator[Finding]:
    def counts(figure: Figure) -> bool:
        return _is_the_named_publishers(figure, live.method)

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
    for name, value, figure, _, is_shared in printed_pairs(printed, live):
        if (is_shared or name in uncomputed) and figure.value is not None and counts(figure):
            yield _compare(method, MARKET, name, value, figure, printed.cite)


def _compare(
    method: Method, basis: str, name: str, printed: Decimal, figure: Figure, cite: str
) -> Finding:
    """To the printed digit. A known difference excuses only the very figure that it names."""
    ours = as_printed(figure, printed).value
    excuses = [
        known.reason
        for known in method.header.differences
        if (known.id, known.ours) == (name, ours) and (basis == MARKET or not known.market)
    ]
    if ours is None:
        result, reason = NOT_COMPUTED, _why_missing(figure)
    elif ours != printed:
        result, reason = ("known", excuses[-1]) if excuses else ("DIFFERS", "")
    elif basis == PAPER and _is_copied(figure):
        result, reason = GIVEN, COPIED
    else:
        result, reason = "same", ""
    return Finding(method.name, basis, name, printed, ours, result, reason, cite)


def _is_copied(figure: Figure) -> bool:
    """Whether it is only a constant or a bundled figure again, perhaps under another name."""
    while figure.op in ("=", "round", "given"):
        figure = figure.parents[0]
    return not figure.op


def _why_missing(figure: Figure) -> str:
    notes = (note for part in figure.walk() for note in part.notes if note.status == "missing")
    said = dict.fromkeys(f"{note.text} {note.series}".strip() for note in notes)
    return f"It cannot be computed from the printed inputs: {' '.join(said)}"


def failures(findings: Sequence[Finding]) -> list[Finding]:
    """Those that differ for no known reason, or that could be computed on neither basis."""
    computed = {(f.method, f.id) for f in findings if f.ours is not None}
    return [f for f in findings if f.result == "DIFFERS" or (f.method, f.id) not in computed]


def tally(findings: Sequence[Finding]) -> list[str]:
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
