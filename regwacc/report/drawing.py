"""The style that the charts share, and their conversion to SVG or PNG."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from regwacc.figures.tables import as_floats
from regwacc.report import vega

Spec = dict[str, Any]  # a piece of Vega-Lite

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


def channel(field: str, kind: str, title: str | None = None, **options: Any) -> Spec:
    """Return an encoding channel. `kind` is quantitative, ordinal, nominal or temporal."""
    return {"field": field, "type": kind, "title": title, **options}


def amounts(field: str, title: str) -> Spec:
    return channel(field, "quantitative", title, axis={"tickCount": 8})


def years_axis(**options: Any) -> Spec:
    return channel("year", "ordinal", axis={"labelAngle": 0, "labelOverlap": True}, **options)


def names_axis(field: str, names: Sequence[str], **options: Any) -> Spec:
    axis = {"ticks": False, "domain": False, "labelPadding": 6, **options}
    return channel(field, "nominal", scale={"domain": list(names)}, axis=axis)


def padded_axis(field: str, title: str, values: Iterable[Any], padding: float) -> Spec:
    """Return an axis with padding, without which a flat line gets one rounded label."""
    known = [float(value) for value in values if value is not None] or [0]
    scale = {"domain": [min(known) - padding, max(known) + padding], "nice": True}
    return channel(field, "quantitative", title, scale=scale)


def wacc_axis(values: Sequence[Any]) -> Spec:
    """Return the axis of a WACC."""
    return padded_axis("wacc", "WACC, per cent", values, 0.1)


def is_one_point(rows: Iterable[Mapping[str, Any]], along: str, value: str) -> bool:
    """Return whether the values stand at one place along an axis at most, which is no chart."""
    return len({row[along] for row in rows if row[value] is not None}) <= 1


def colours(field: str, order: Sequence[str], columns: int = 4, among: Sequence[str] = ()) -> Spec:
    """Return a colour for each name, matching another chart whose names are `among`."""
    places = [list(dict.fromkeys([*among, *order])).index(name) for name in order]
    scale = {"domain": list(order), "range": [COLOURS[place % len(COLOURS)] for place in places]}
    return channel(field, "nominal", scale=scale, legend={"columns": columns})


def layer(rows: Sequence[Mapping[str, Any]], mark: str, encoding: Spec, **look: Any) -> Spec:
    plain = [as_floats(row) for row in rows]
    return {"data": {"values": plain}, "mark": {"type": mark, **look}, "encoding": encoding}


def _specification(drawn: Any, height: int) -> Spec:
    """Return the Vega-Lite specification of a list of layers or of an Altair chart."""
    whole = {"layer": drawn} if isinstance(drawn, list) else drawn.to_dict(validate=False)
    size = {"width": WIDTH, "height": height, "autosize": {"type": "fit-x", "contains": "padding"}}
    return dict(whole | size | {"config": CONFIG})


def svg(drawn: Any, height: int) -> str:
    return vega.to_svg(_specification(drawn, height))


def png(drawn: Any, height: int) -> bytes:
    return vega.to_png(_specification(drawn, height))
