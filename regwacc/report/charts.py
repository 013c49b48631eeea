"""The page's charts. One with no data says so, and draws nothing."""

import textwrap
from typing import Any

from regwacc.analysis.diff import bridges
from regwacc.analysis.projection import YieldRule
from regwacc.analysis.sensitivity import LAYERS, composition, sensitivity
from regwacc.figures.figure import mean
from regwacc.figures.periods import Period
from regwacc.figures.results import TITLES
from regwacc.figures.wording import CountryCode
from regwacc.market.known import Market
from regwacc.market.yields import OTHER, yields_for
from regwacc.method.rules import Context
from regwacc.method.rules.betas import BetaAverage
from regwacc.report.drawing import (
    BAR,
    COLOURS,
    GREY,
    INK,
    Chart,
    alt,
    by_name,
    chart,
    svg,
    wacc_axis,
)
from regwacc.report.fan_chart import outlook_of
from regwacc.sets.derivation import FIRST_YEAR, accepted, derive_set
from regwacc.sets.parameter_set import ParameterSet

# In the order of the layers in the chart of what a WACC is made of, to share their colours.
BRIDGE_COLOURS = ["Risk-free rate", "Country premium", "Debt premium", "Asset beta"]


def _years_axis(**options: Any) -> Any:
    return alt.X("year:O", title=None, axis=alt.Axis(labelAngle=0, labelOverlap=True), **options)


def _sectors_axis(result: ParameterSet) -> Any:
    names = [result.title_of(row) for row in result.rows]
    return alt.Y(
        "sector:N",
        title=None,
        scale=alt.Scale(domain=names),
        axis=alt.Axis(ticks=False, domain=False, labelPadding=6),
    )


def _middle(period: Period) -> float:
    return period.year + (0.5 if period.month is None else (period.month - 0.5) / 12)


def _window(rule: YieldRule, year: int) -> tuple[float, float]:
    months = rule.window(year)
    return round(_middle(months[0]) - 1 / 24, 6), round(_middle(months[-1]) + 1 / 24, 6)


def yields(result: ParameterSet, market: Market) -> Chart:
    rules = sorted(result.method.rules.items(), key=lambda item: item[0][1] != "risk_free_pct")
    rule = next((r for _, r in rules if isinstance(r, YieldRule)), None)
    if rule is None:
        return Chart("The bond yield", "This method reads no bond yield.")
    country = rule.country or result.method.header.country
    start, end = _window(rule, result.method.period_start(result.year))
    years = range(min(int(start), result.year - 20), result.year + 1)
    monthly = market.monthly("yield", country, rule.source) or market.monthly(
        "yield", country, OTHER[rule.source]
    )
    points = monthly or market.own_or_bundled(f"yield_pct.{country}")
    line = "Monthly" if monthly else "Bundled or own figures"
    periods = (
        [m for y in years for m in Period.of(y).months()]
        if monthly
        else sorted(map(Period, points))
    )
    rows: list[dict[str, Any]] = [
        {
            "x": _middle(period),
            "line": line,
            "y": points[period].value if period in points else None,
        }
        for period in periods
        if period.year in years
    ]
    title = f"{result.reader.words(CountryCode(country))}'s 10-year government bond yield"
    if not any(row["y"] is not None for row in rows):
        return Chart(title, "No yields are loaded for these years.")
    for length in 5, 10:
        for year in years:
            window = [Period.of(y) for y in range(year - length + 1, year + 1)]
            value = mean(yields_for(market, country, rule.source, window)).value
            rows.append({"x": year + 1, "y": value, "line": f"{length}-year average"})
    drawn = [row["x"] for row in rows if row["y"] is not None]
    scale = alt.Scale(domain=[int(min([start, *drawn])), max([end, *drawn]) + 0.2], nice=False)
    x = alt.X("x:Q", title=None, scale=scale, axis=alt.Axis(format="d", grid=False, tickMinStep=1))
    names = [line, "5-year average", "10-year average"]
    colour = alt.Color(
        "line:N", scale=alt.Scale(domain=names, range=[GREY, COLOURS[1], COLOURS[0]])
    )
    band = (
        chart([{"x": start, "x2": end}])
        .mark_rect(color=COLOURS[4], opacity=0.18)
        .encode(x, x2="x2")
    )
    lines = chart(rows).encode(x, alt.Y("y:Q", title="Per cent"), colour)
    dots = lines.mark_circle(size=22, opacity=1).transform_filter("datum.line != 'Monthly'")
    caption = (
        "The shaded band is the method's window. Each average stands at the end of its last year."
    )
    return Chart(
        title,
        caption,
        svg(
            band + lines.mark_line(strokeWidth=1.5, invalid="break-paths-filter-domains") + dots,
            210,
        ),
    )


def betas(result: ParameterSet, market: Market) -> Chart:
    context = Context(market, result.year, "point", "", lambda name: result.rows[0].figures[name])
    rules = {slot: rule for slot, rule in result.rules().items() if isinstance(rule, BetaAverage)}
    if not rules:
        return Chart("Asset betas by year", "This method's betas are constants.")
    last = max(rule.span(result.year)[-1] for rule in rules.values())
    first = min(last - 9, *(rule.span(result.year)[0] for rule in rules.values()))
    used = [f.when.year for f in result.figures() if "beta" in f.series]
    rows = [
        {"year": year, "name": result.method.sectors.get(slot[0], slot[1])}
        | {
            "beta": figure.value
            if (figure := rule.editions(context).get(Period.of(year, 1)))
            else None
        }
        for slot, rule in rules.items()
        for year in range(min([first, *used]), last + 1)
    ]
    base = chart(rows).encode(
        _years_axis(),
        alt.Y("beta:Q", title="Asset beta in January", scale=alt.Scale(zero=False)),
        by_name(
            "name",
            list(dict.fromkeys(str(row["name"]) for row in rows)),
            3,
            list(result.method.sectors.values()),
        ),
    )
    drawn = base.mark_line(strokeWidth=1.5, invalid="break-paths-show-domains") + base.mark_circle(
        size=30, opacity=1
    )
    return Chart(
        "Asset betas by year",
        "A year with no figure is a gap; nothing is filled in.",
        svg(drawn, 210),
    )


def made_of(result: ParameterSet) -> Chart:
    title = "What each WACC is made of"
    known = [row for row in result.rows if row["wacc_pct"] is not None]
    rows: list[dict[str, Any]] = [
        {
            "sector": result.title_of(row),
            "layer": layer,
            "value": value,
            "order": list(LAYERS).index(layer),
        }
        for row in known
        for layer, value in composition(row, result.method.header.formula).items()
    ]
    if not rows:
        return Chart(title, "No WACC could be derived.")
    ends = [
        {"sector": (name := result.title_of(row)), "text": result.shown(row, "wacc_pct")}
        | {"value": sum(max(r["value"], 0) for r in rows if r["sector"] == name)}
        for row in known
    ]
    x, y = (
        alt.X("value:Q", title="Percentage points", axis=alt.Axis(tickCount=8)),
        _sectors_axis(result),
    )
    layers = [layer for layer in LAYERS if any(row["layer"] == layer for row in rows)]
    bars = (
        chart(rows)
        .mark_bar(size=16)
        .encode(x, y, by_name("layer", layers, 5, list(LAYERS)), order="order:Q")
    )
    labels = (
        chart(ends)
        .mark_text(align="left", dx=5, color=INK, fontWeight="bold")
        .encode(x, y, text="text:N")
    )
    caption = "Each rate times its weight in the WACC, with any tax effect included."
    return Chart(title, caption, svg(bars + labels, BAR * len(result.rows)))


def history(result: ParameterSet, earlier: list[ParameterSet]) -> Chart:
    rows = [
        {
            "year": past.year,
            "sector": past.title_of(row),
            "wacc": row["wacc_pct"],
            "status": row.status,
        }
        for past in [*earlier, result]
        for row in past.rows
    ]
    base = chart(rows).encode(
        _years_axis(), wacc_axis([row["wacc"] for row in rows]),
        by_name("sector", [result.title_of(row) for row in result.rows]),
    )  # fmt: skip
    hollow = base.mark_point(size=36, fill="white", opacity=1, strokeWidth=1.3)
    solid = base.mark_circle(size=48, opacity=1).transform_filter("datum.status == 'final'")
    drawn = base.mark_line(strokeWidth=1.4, invalid="break-paths-show-domains") + hollow + solid
    caption = (
        "What the method gives for each year, which need not be the rate that was in force. A full "
        "dot is final, a hollow one provisional, and a gap could not be derived."
    )
    return Chart("WACC over the years", caption, svg(drawn, 220))


def bridge(result: ParameterSet, before: ParameterSet) -> Chart:
    title = f"From {before.year} to {result.year}"
    if before.method.name != result.method.name:
        title = f"From {before.method.name} {before.year} to {result.method.name} {result.year}"
    found = [way for way in bridges(before, result) if way.change_bp is not None]
    if not found:
        return Chart(
            title, f"There is no WACC for both {before.year} and {result.year} to compare."
        )
    if not any(way.parts for way in found):
        return Chart(title, "No input has changed.")
    rows = [
        {
            "sector": result.title_of(way.after),
            "input": TITLES.get(part.name, part.name.title()),
            "bp": part.effect_bp,
        }
        for way in found
        for part in way.parts
    ]
    nets = [
        {"sector": result.title_of(way.after), "bp": way.change_bp}
        | {
            "text": before.shown(way.before, "wacc_pct")
            + " to "
            + result.shown(way.after, "wacc_pct")
        }
        for way in found
    ]
    x, y = (
        alt.X("bp:Q", title="Basis points of WACC", axis=alt.Axis(tickCount=8)),
        _sectors_axis(result),
    )
    bars = (
        chart(rows)
        .mark_bar(size=16)
        .encode(
            x,
            y,
            by_name("input", list(dict.fromkeys(str(r["input"]) for r in rows)), 5, BRIDGE_COLOURS),
        )
    )
    net = (
        chart(nets)
        .mark_point(shape="diamond", size=70, fill="white", stroke="black", opacity=1)
        .encode(x, y)
    )
    text = (
        chart(nets)
        .mark_text(align="left", dx=10, color=INK)
        .encode(y, x=alt.value("width"), text="text:N")
    )
    caption = (
        "Each input's share of the change, averaged over every order of making the "
        "changes. The diamond is the net change."
    )
    if any(way.before.status != "final" for way in found):
        caption += f" The figures for {before.year} are provisional."
    if absent := len(result.rows) - len(found):
        caption += f" {absent} rows have no WACC in one of the years."
    return Chart(title, caption, svg(bars + net + text, BAR * len(result.rows)))


def _in_three_lines(step: str) -> str:
    """An input's title, and its step below."""
    title, _, size = step.partition(" ± ")
    lines = textwrap.wrap(title, 10, break_on_hyphens=False, break_long_words=False)
    first, rest = (lines[0], " ".join(lines[1:])) if len(lines) > 1 else (" ", lines[0])
    return f"{first}|{rest}|± {size}"


def sensitivities(result: ParameterSet) -> Chart:
    title = "Sensitivity to each input"
    rows = [
        {
            "sector": result.title_of(row),
            "step": _in_three_lines(step),
            "size": max(abs(down), abs(up)),
        }
        | {"text": f"{down:+.0f} / {up:+.0f}".replace("-", "−")}
        for row in result.rows
        for step, down, up in sensitivity(row, result.method.header.formula)
    ]
    if not rows:
        return Chart(title, "No WACC could be derived.")
    axis = alt.Axis(
        orient="top",
        labelAngle=0,
        ticks=False,
        domain=False,
        labelPadding=30,
        labelExpr="split(datum.label, '|')",
    )
    base = chart(rows).encode(
        alt.X("step:N", title=None, sort=None, axis=axis), _sectors_axis(result)
    )
    shade = alt.Color(
        "size:Q", legend=None, scale=alt.Scale(range=["#f3f8fb", "#8fc3e3"], zero=True)
    )
    drawn = base.mark_rect(stroke="white", strokeWidth=2).encode(shade) + base.mark_text(
        color=INK
    ).encode(text="text:N")
    caption = (
        "Basis points of WACC when one input moves down / up by the step shown, before rounding."
    )
    return Chart(title, caption, svg(drawn, BAR * len(result.rows)))


def all_charts(result: ParameterSet, market: Market) -> dict[str, Chart]:
    years = range(max(result.year - 9, FIRST_YEAR), result.year)
    earlier = [
        derive_set(result.method, year, market, accepted(result.method, year, result.what_if))
        for year in years
    ]
    return {
        "composition": made_of(result),
        "yields": yields(result, market),
        "betas": betas(result, market),
        "history": history(result, earlier),
        "bridge": bridge(result, earlier[-1] if earlier else result),
        "outlook": outlook_of(result, market),
        "sensitivity": sensitivities(result),
    }
