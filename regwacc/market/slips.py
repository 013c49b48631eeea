"""Detection of a misplaced decimal point in a user's beta or spread, from the bundled series."""

from decimal import Decimal
from functools import cache

from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import observed
from sources.tables import units
from warehouse import bundled


@cache
def _steady_series() -> dict[str, dict[str, Decimal]]:
    """Return the bundled values by series and period, except yields, which do vary that much."""
    values: dict[str, dict[str, Decimal]] = {}
    for figure in bundled.figures():
        if figure.value and not figure.series.startswith("yield_pct"):
            values.setdefault(figure.series, {})[figure.period] = figure.value
    return values


def slip(series: str, period: str, value: Decimal) -> Note | None:
    """Return a warning if the value is far from the nearest bundled figure of its series."""
    if not (known := _steady_series().get(series)):
        return None
    near = min(known, key=lambda other: abs(int(other[:4]) - int(period[:4])))
    bundled_value = known[near]
    if not units.is_far_from(float(value), float(bundled_value)):
        return None
    return Kind.SLIPPED.note(
        label=observed(series, period), value=value, near=near, theirs=bundled_value
    )
