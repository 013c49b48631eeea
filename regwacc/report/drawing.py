"""The look that our charts share, and their way to SVG or PNG."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import altair
import vl_convert
from altair.utils.schemapi import debug_mode

alt: Any = altair  # its builders are too loosely typed for strict mypy

WIDTH, BAR = 640, 24
INK, GREY, FAINT = "#1f3a4d", "#6b7780", "#e4e9ed"
# Okabe and Ito's colours, which colour-blind readers can tell apart, and two darker ones.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#5d3a9b", "#444444"]
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
CONFIG = {
    "font": FONT,
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11, "titleFontSize": 11, "titleFontWeight": "normal", "labelColor": INK,
        "titleColor": GREY, "gridColor": FAINT, "domainColor": GREY, "tickColor": GREY,
        "labelLimit": 220,
    },
    "legend": {
        "orient": "bottom", "title": None, "labelFontSize": 11, "labelColor": INK,
        "labelLimit": 220, "symbolOpacity": 1,
    },
}  # fmt: skip


@dataclass
class Chart:
    title: str
    caption: str
    svg: str = ""


def chart(rows: Sequence[Mapping[str, Any]]) -> Any:
    plain = [{k: float(v) if isinstance(v, Decimal) else v for k, v in row.items()} for row in rows]
    with debug_mode(False):  # or Altair checks every row against its schema, which takes seconds
        return alt.Chart(alt.InlineData(values=plain))


def by_name(field: str, order: Sequence[str], columns: int = 4, among: Sequence[str] = ()) -> Any:
    """A colour for each name: the one that it has `among` the names of another chart."""
    places = [list(dict.fromkeys([*among, *order])).index(name) for name in order]
    scale = alt.Scale(domain=list(order), range=[COLOURS[place % len(COLOURS)] for place in places])
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(columns=columns))


def wacc_axis(values: Sequence[Any]) -> Any:
    """With room around the values, or a flat line would get one rounded label."""
    known = [float(value) for value in values if value is not None] or [0]
    scale = alt.Scale(domain=[min(known) - 0.1, max(known) + 0.1], nice=True)
    return alt.Y("wacc:Q", title="WACC, per cent", scale=scale)


def _specification(drawn: Any, height: int) -> dict[str, Any]:
    size = {"width": WIDTH, "height": height, "autosize": {"type": "fit-x", "contains": "padding"}}
    return dict(drawn.to_dict(validate=False) | size | {"config": CONFIG})


def svg(drawn: Any, height: int) -> str:
    return vl_convert.vegalite_to_svg(_specification(drawn, height), allowed_base_urls=[])


def png(drawn: Any, height: int) -> bytes:
    return vl_convert.vegalite_to_png(_specification(drawn, height), scale=2, allowed_base_urls=[])
