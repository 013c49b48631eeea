"""The fan chart of the outlook."""

from typing import Any

from regwacc.analysis.outlook import Outlook, Projector, outlook_from
from regwacc.analysis.projection import NoOutlook
from regwacc.market.known import Market
from regwacc.report.drawing import Chart, colours, layer, svg, wacc_axis, years_axis
from regwacc.sets.derivation import accepted
from regwacc.sets.parameter_set import ParameterSet

TITLE = "The outlook: a projection"
MOST_FANS = 3


def outlook_of(result: ParameterSet, market: Market) -> Chart:
    """Return the outlook chart for a set's report, with the set's what-ifs applied."""
    try:
        projector = Projector(result.method, market)
    except NoOutlook as error:
        return Chart(TITLE, result.reader.words(error.args[0]))
    projector.overrides = accepted(result.method, projector.first, result.what_if)
    return fan(outlook_from(projector))


def fan(outlook: Outlook) -> Chart:
    scenarios = (outlook.scenario(name) for name in ("base", "low", "high"))
    rows: list[dict[str, Any]] = [
        {"year": base.year, "sector": base.title_of(row), "wacc": row["wacc_pct"]}
        | {"low": below["wacc_pct"], "high": above["wacc_pct"]}
        for base, low, high in zip(*scenarios, strict=True)
        for row, below, above in zip(base.rows, low.rows, high.rows, strict=True)
        if row["wacc_pct"] is not None
    ]
    reader = outlook.sets[0][0].reader
    if not rows:
        why = "The method does not give all its other inputs for these years."
        return Chart(TITLE, f"No WACC can be projected for {outlook.years[0]} on. {why}")
    last = sorted((row for row in rows if row["year"] == rows[-1]["year"]), key=lambda r: r["wacc"])
    fanned = {row["sector"] for row in (last if len(last) <= MOST_FANS else (last[0], last[-1]))}
    encoding = {
        "x": years_axis(scale={"padding": 0.1}),
        "y": wacc_axis([row[key] for row in rows for key in ("low", "high")]),
        "color": colours("sector", list(dict.fromkeys(row["sector"] for row in rows))),
    }
    bands = [row | {"wacc": row["low"]} for row in rows if row["sector"] in fanned]
    drawn = [
        layer(bands, "area", encoding | {"y2": {"field": "high"}}, opacity=0.18),
        layer(rows, "line", encoding, strokeWidth=1.5, strokeDash=[5, 3]),
        layer(rows, "circle", encoding, size=30, opacity=1),
    ]
    whose = "" if len(last) <= MOST_FANS else ", for the highest and the lowest sector"
    caption = reader.words(outlook.notes[0])
    if any(row["low"] != row["high"] for row in rows):
        caption += f" A band shows yields 100 basis points either side{whose}."
    return Chart(TITLE, caption, svg(drawn, 230))
