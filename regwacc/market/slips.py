"""An own beta or spread so far from its bundled series that a decimal point may have slipped."""

from decimal import Decimal
from functools import cache

from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import observed
from sources.tables import units
from warehouse import bundled


@cache
def _steady_series() -> dict[str, dict[str, Decimal]]:
    """The bundled values by period, but for the yields, which do swing that far."""
    found: dict[str, dict[str, Decimal]] = {}
    for figure in bundled.figures():
        if figure.value and not figure.series.startswith("yield_pct"):
            found.setdefault(figure.series, {})[figure.period] = figure.value
    return found


def slip(series: str, period: str, value: Decimal) -> Note | None:
    if not (known := _steady_series().get(series)):
        return None
    near = min(known, key=lambda other: abs(int(other[:4]) - int(period[:4])))
    theirs = known[near]
    if not units.is_far_from(float(value), float(theirs)):
        return None
    return Kind.SLIPPED.note(label=observed(series, period), value=value, near=near, theirs=theirs)
