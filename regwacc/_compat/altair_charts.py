"""Version 0.1's Altair helpers. Our own charts avoid Altair because it is slow to import."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import altair
from altair.utils.schemapi import debug_mode

from regwacc.report.drawing import COLOURS

alt: Any = altair  # its builders are too loosely typed for strict mypy


def chart(rows: Sequence[Mapping[str, Any]]) -> Any:
    plain = [{k: float(v) if isinstance(v, Decimal) else v for k, v in row.items()} for row in rows]
    with debug_mode(False):  # or Altair checks every row against its schema, which takes seconds
        return alt.Chart(alt.InlineData(values=plain))


def by_name(field: str, order: Sequence[str], columns: int = 4, among: Sequence[str] = ()) -> Any:
    """Return a colour encoding in which each name keeps its colour from the chart of `among`."""
    places = [list(dict.fromkeys([*among, *order])).index(name) for name in order]
    scale = alt.Scale(domain=list(order), range=[COLOURS[place % len(COLOURS)] for place in places])
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(columns=columns))
