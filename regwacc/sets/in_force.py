"""Whether a set is the rate in force, and where it departs from what the regulator printed."""

import contextlib
from collections.abc import Iterator
from typing import Any

from regwacc.errors import InputError
from regwacc.figures.figure import plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Listing, Phrase, Prose
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.printed import Pair, printed_pairs


def on_being_in_force(result: ParameterSet) -> Iterator[Note]:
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


def unlike_the_paper(result: ParameterSet) -> Iterator[Note]:
    """The known differences that show in this very set, and any other in a rate in force."""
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
            with contextlib.suppress(InputError):  # a faulty table is for `check` to name
                yield from printed_pairs(printed, result)
