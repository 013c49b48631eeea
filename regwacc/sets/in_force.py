"""Notes on whether a set is the rate in force, and where it differs from the printed figures."""

import contextlib
from collections.abc import Iterator
from typing import Any

from regwacc.errors import InputError
from regwacc.figures.figure import plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Listing, Phrase, Prose
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.printed import Pair, printed_pairs


def in_force_notes(result: ParameterSet) -> Iterator[Note]:
    """Yield notes on decided rates, and on a year for which no rate was decided or published."""
    method, year = result.method, result.year
    decision = method.decision_for(year)
    for row in result.decided_rows():
        rate, ours = row["applied_wacc_pct"], plain(row["wacc_pct"])
        yield Kind.DECIDED_RATE.note(sector=row.subject, rate=rate, ours=ours)
    if decision and decision.changed:
        yield Kind.DECISION_CHANGED.note(years=decision.span)
    elif method.is_in_force(year) or method.header.open:
        return
    elif method.header.decisions:
        yield Kind.NOT_DECIDED.note(year=year)
    else:
        yield Kind.NOT_PUBLISHED.note(year=year)


def printed_difference_notes(result: ParameterSet) -> Iterator[Note]:
    """Yield notes on where the set differs from the figures that the regulator printed.

    These are the known differences that appear in this set, and any other difference in a WACC that
    is in force.
    """
    reasons = {(known.id, known.ours): known.reason for known in result.method.header.differences}
    moved = []
    for pair in _as_printed(result):
        ours = pair.ours.value
        if ours is None or ours == pair.theirs:
            continue
        figures: dict[str, Any] = {"figure": pair.subject, "theirs": pair.theirs, "ours": ours}
        if reason := reasons.get((pair.id, ours)):
            yield Kind.UNLIKE_THE_PAPER.note(**figures, reason=Prose(reason))
        elif pair.id.endswith("/wacc_pct"):
            moved.append(Phrase("{figure} is {ours}, for the printed {theirs}", **figures))
    if moved and result.method.is_in_force(result.year):
        yield Kind.NOT_AS_PUBLISHED.note(figures=Listing(moved, "; "))


def _as_printed(result: ParameterSet) -> Iterator[Pair]:
    for printed in result.method.header.printed:
        if printed.year == result.year and not (printed.change or result.what_if):
            with contextlib.suppress(InputError):  # `check` reports a faulty table
                yield from printed_pairs(printed, result)
