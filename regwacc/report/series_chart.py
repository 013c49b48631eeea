"""The chart of each series that a rule reads, with the rule's window."""

from collections import defaultdict
from datetime import date

from regwacc.analysis.series import SeriesTable
from regwacc.figures.figure import mean
from regwacc.figures.periods import MonthSpan, Period
from regwacc.figures.wording import Reader
from regwacc.market.known import Market
from regwacc.market.windows import Series
from regwacc.method.rules.series import SeriesRule
from regwacc.report.drawing import COLOURS, Chart, channel, layer, padded_axis, svg
from regwacc.sets.parameter_set import ParameterSet
from sources.catalogue.names import entry_of

YEARS_BEFORE = 5


def series_charts(result: ParameterSet, market: Market) -> dict[str, dict[str, Chart]]:
    """Return the charts by the input or helper that they belong to, and by key."""
    year = result.method.period_start(result.year)
    used = {getattr(figure.label, "name", "") for figure in result.input_figures()}
    windows: dict[tuple[str, MonthSpan], str] = {}
    for (_, name), rule in result.rules().items():
        if isinstance(rule, SeriesRule) and name in used:
            windows.setdefault((rule.series, rule.span(year)), name)
    charts: dict[str, dict[str, Chart]] = defaultdict(dict)
    for number, ((series, window), group) in enumerate(windows.items(), 1):
        charts[group][f"series-{number}"] = _chart(Series(market, series), window, result.year)
    return charts


def _position(day: date) -> float:
    return round(day.year + (day.timetuple().tm_yday - 0.5) / 365.25, 4)


def _chart(series: Series, window: MonthSpan, year: int) -> Chart:
    title, frequency = Reader().sentence(series.name), series.frequency_in(window)
    shown = MonthSpan.of_years(window.first.year - YEARS_BEFORE, year)
    by_period = defaultdict(list)
    for figure in series.values.values():
        if figure.when.frequency == frequency and shown.holds(figure.when):
            by_period[figure.when.within(frequency)].append(figure)
    if len(by_period) <= 1:
        return Chart(title, "Too few values are loaded for these years to draw them.")
    rows = [
        {
            "x": (_position(period.first_day) + _position(period.last_day)) / 2,
            "y": mean(by_period[period]).value if period in by_period else None,
        }
        for period in shown.periods(frequency)
    ]
    band = {"x": _position(window.first.first_day), "x2": _position(window.last.last_day)}
    scale = {"domain": [min(min(by_period).year, window.first.year), year + 1], "nice": False}
    x = channel(
        "x", "quantitative", scale=scale, axis={"format": "d", "grid": False, "tickMinStep": 1}
    )
    entry = entry_of(series.name)
    unit = entry.family.unit if entry else "per cent" if "_pct" in series.name else ""
    values = [row["y"] for row in rows if row["y"] is not None]
    padding = max(abs(float(value)) for value in values) / 100 or 0.1
    line = {"x": x, "y": padded_axis("y", unit.capitalize(), values, padding)}
    look = {"color": COLOURS[0], "clip": True}
    layers = [
        layer([band], "rect", {"x": x, "x2": {"field": "x2"}}, color=COLOURS[4], opacity=0.25),
        layer(rows, "line", line, strokeWidth=1.5, invalid="break-paths-filter-domains", **look),
        layer(rows, "circle", line, size=22 if len(rows) < 60 else 5, opacity=1, **look),
    ]
    caption = "The shaded band is the method's window."
    if frequency == "daily":
        caption += " The days are drawn as monthly means."
    return Chart(title, caption, svg(layers, 180))


def values_chart(table: SeriesTable) -> Chart:
    """Return the chart of all of a series' values. A gap of more than a year breaks its line."""
    title, rows = str(table.described["title"]), list[dict[str, float | None]]()
    for row in table.rows:
        period = Period(row["period"])
        x = (_position(period.first_day) + _position(period.last_day)) / 2
        if rows and x - (rows[-1]["x"] or x) > 1.01:
            rows.append({"x": x, "y": None})
        rows.append({"x": x, "y": float(row["value"])})
    if len(rows) <= 1:
        return Chart(title, "Too few values are loaded to draw them.")
    values = [row["y"] for row in rows if row["y"] is not None]
    years = {"domain": [int(rows[0]["x"] or 0), int(rows[-1]["x"] or 0) + 1], "nice": False}
    axis = {"format": "d", "grid": False, "tickMinStep": 1}
    unit = str(table.described["unit"] or "")
    line = {
        "x": channel("x", "quantitative", scale=years, axis=axis),
        "y": padded_axis("y", unit, values, max(map(abs, values)) / 100 or 0.1),
    }
    look = {"invalid": "break-paths-filter-domains", "point": len(rows) < 60}
    return Chart(title, "", svg([layer(rows, "line", line, color=COLOURS[0], **look)], 220))
