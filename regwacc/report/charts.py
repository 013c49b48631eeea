"""The charts of a set's documents. A chart with no data has only a caption that says so."""

import textwrap
from itertools import dropwhile
from typing import Any

from regwacc.analysis.diff import GIVEN, ROTATED, SetDiff, bridges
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
    Spec,
    amounts,
    channel,
    colours,
    is_one_point,
    layer,
    names_axis,
    padded_axis,
    svg,
    wacc_axis,
    years_axis,
)
from regwacc.sets.applicable import approved_version, from_approved
from regwacc.sets.derivation import FIRST_YEAR, accepted, what_ifs
from regwacc.sets.evaluation import Evaluation, rows_of
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored_names import method_of

# In the order of the layers in the chart of what a WACC is made of, to share their colours.
BRIDGE_COLOURS = ["Risk-free rate", "Country premium", "Debt premium", "Asset beta"]
NO_PARTS = "The method gives the WACC directly, so it has no parts."
TEXT = {"text": {"field": "text"}}


def _sectors_axis(result: ParameterSet) -> Spec:
    return names_axis("sector", [result.title_of(row) for row in result.rows])


def _middle(period: Period) -> float:
    return period.year + (0.5 if period.month is None else (period.month - 0.5) / 12)


def _window(rule: YieldRule, year: int) -> tuple[float, float]:
    months = rule.window(year)
    return round(_middle(months[0]) - 1 / 24, 6), round(_middle(months[-1]) + 1 / 24, 6)


def yield_rule(result: ParameterSet) -> tuple[str, YieldRule | None]:
    """Return the rule whose yield is charted, with the name of its input."""
    rules = sorted(result.method.rules.items(), key=lambda item: item[0][1] != "risk_free_pct")
    return next(((slot[1], r) for slot, r in rules if isinstance(r, YieldRule)), ("", None))


def yields(result: ParameterSet, market: Market) -> Chart:
    _, rule = yield_rule(result)
    if rule is None:
        return Chart(
            "The bond yield", "This method has no rule for a 10-year government bond yield."
        )
    country = rule.country or result.method.header.country
    start, end = _window(rule, result.method.period_start(result.year))
    years = range(min(int(start), result.year - 20), result.year + 1)
    monthly = market.monthly("yield", country, rule.source)
    monthly = monthly or market.monthly("yield", country, OTHER[rule.source])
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
    if is_one_point(rows, "x", "y"):
        return Chart(title, "Too few yields are loaded for these years to draw them.")
    yearly = {
        year: yields_for(market, country, rule.source, [Period.of(year)])[0]
        for year in range(years.start - 9, years.stop)
    }
    for length in 5, 10:
        for year in years:
            value = mean([yearly[past] for past in range(year - length + 1, year + 1)]).value
            rows.append({"x": year + 1, "y": value, "line": f"{length}-year average"})
    drawn = [row["x"] for row in rows if row["y"] is not None]
    scale = {"domain": [int(min([start, *drawn])), max([end, *drawn]) + 0.2], "nice": False}
    axis = {"format": "d", "grid": False, "tickMinStep": 1}
    x = channel("x", "quantitative", scale=scale, axis=axis)
    names = [line, "5-year average", "10-year average"]
    encoding = {
        "x": x,
        "y": channel("y", "quantitative", "Per cent"),
        "color": channel(
            "line", "nominal", scale={"domain": names, "range": [GREY, COLOURS[1], COLOURS[0]]}
        ),
    }
    window_encoding = {"x": x, "x2": {"field": "x2"}}
    layers = [
        layer([{"x": start, "x2": end}], "rect", window_encoding, color=COLOURS[4], opacity=0.18),
        layer(rows, "line", encoding, strokeWidth=1.5, invalid="break-paths-filter-domains"),
        layer([r for r in rows if r["line"] != "Monthly"], "circle", encoding, size=22, opacity=1),
    ]
    caption = (
        "The shaded band is the method's window. Each average stands at the end of its last year."
    )
    return Chart(title, caption, svg(layers, 210))


def betas(result: ParameterSet, market: Market) -> Chart:
    context = Context(market, result.year, "point", "", lambda name: result.rows[0].figures[name])
    rules = {slot: rule for slot, rule in result.rules().items() if isinstance(rule, BetaAverage)}
    if not rules:
        return Chart("Asset betas by year", "This method takes no average of January betas.")
    last = max(rule.span(result.year)[-1] for rule in rules.values())
    first = min(last - 9, *(rule.span(result.year)[0] for rule in rules.values()))
    used = [f.when.year for f in result.figures() if "beta" in f.series and f.period]
    rows = [
        {"year": year, "name": result.method.sectors.get(slot[0], slot[1])}
        | {"beta": (figure := rule.editions(context).get(Period.of(year, 1))) and figure.value}
        for slot, rule in rules.items()
        for year in range(min([first, *used]), last + 1)
    ]
    if is_one_point(rows, "year", "beta"):
        return Chart("Asset betas by year", "There is a beta for one year at most.")
    names = list(dict.fromkeys(str(row["name"]) for row in rows))
    encoding = {
        "x": years_axis(),
        "y": padded_axis("beta", "Asset beta in January", (row["beta"] for row in rows), 0.01),
        "color": colours("name", names, 3, list(result.method.sectors.values())),
    }
    drawn = [
        layer(rows, "line", encoding, strokeWidth=1.5, invalid="break-paths-show-domains"),
        layer(rows, "circle", encoding, size=30, opacity=1),
    ]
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
            "layer": name,
            "value": value,
            "order": list(LAYERS).index(name),
        }
        for row in known
        for name, value in composition(row, result.method.header.formula).items()
    ]
    if not rows:
        return Chart(title, NO_PARTS if known else "No WACC could be derived.")
    ends = [
        {"sector": (name := result.title_of(row)), "text": result.shown(row, "wacc_pct")}
        | {"value": sum(max(r["value"], 0) for r in rows if r["sector"] == name)}
        for row in known
    ]
    place = {"x": amounts("value", "Percentage points"), "y": _sectors_axis(result)}
    used = [title for title in LAYERS if any(row["layer"] == title for row in rows)]
    stacked = {"color": colours("layer", used, 5, list(LAYERS)), "order": {"field": "order"}}
    drawn = [
        layer(rows, "bar", place | stacked, size=16),
        layer(ends, "text", place | TEXT, align="left", dx=5, color=INK, fontWeight="bold"),
    ]
    caption = "Each rate times its weight in the WACC, with any tax effect included."
    return Chart(title, caption, svg(drawn, BAR * len(result.rows)))


def history(result: ParameterSet, earlier: list[ParameterSet]) -> Chart:
    earlier = list(dropwhile(lambda past: past.status == "missing", earlier))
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
    drawn_sectors = {row["sector"] for row in rows if row["wacc"] is not None}
    rows = [row for row in rows if row["sector"] in drawn_sectors]
    if is_one_point(rows, "year", "wacc"):
        return Chart("WACC over the years", "No earlier year has a WACC.")
    encoding = {
        "x": years_axis(),
        "y": wacc_axis([row["wacc"] for row in rows]),
        "color": colours("sector", list(dict.fromkeys(str(row["sector"]) for row in rows))),
    }
    drawn = [
        layer(rows, "line", encoding, strokeWidth=1.4, invalid="break-paths-show-domains"),
        layer(rows, "point", encoding, size=36, fill="white", opacity=1, strokeWidth=1.3),
        layer([r for r in rows if r["status"] == "final"], "circle", encoding, size=48, opacity=1),
    ]
    caption = (
        "What was approved for each year, or else what the method gives, which need not be the "
        "rate that was in force. A full dot has all data complete, a hollow one is provisional, "
        "and a gap could not be derived."
    )
    return Chart("WACC over the years", caption, svg(drawn, 220))


def bridge(result: ParameterSet, before: ParameterSet) -> Chart:
    title = f"From {before.year} to {result.year}"
    if before.method.name != result.method.name:
        title = f"From {before.method.name} {before.year} to {result.method.name} {result.year}"
    whole = SetDiff(before, result, bridges(before, result))
    comparable = [change for change in whole.bridges if change.change_bp is not None]
    if not comparable:
        return Chart(
            title, f"There is no WACC for both {before.year} and {result.year} to compare."
        )
    moved = {part.name for change in comparable for part in change.parts if part.effect_bp}
    if moved <= {GIVEN}:
        return Chart(title, NO_PARTS if moved else "No input has changed.")
    rows = [
        {
            "sector": whole.title_of(change),
            "input": TITLES.get(part.name, part.name.title()),
            "bp": part.effect_bp,
        }
        for change in comparable
        for part in change.parts
        if part.effect_bp
    ]
    nets = [
        {"sector": whole.title_of(change), "bp": change.change_bp}
        | {
            "text": before.shown(change.before, "wacc_pct")
            + " to "
            + result.shown(change.after, "wacc_pct")
        }
        for change in comparable
    ]
    sectors = list(dict.fromkeys(whole.title_of(change) for change in comparable))
    place = {"x": amounts("bp", "Basis points of WACC"), "y": names_axis("sector", sectors)}
    inputs = list(dict.fromkeys(str(row["input"]) for row in rows))
    drawn = [
        layer(rows, "bar", place | {"color": colours("input", inputs, 5, BRIDGE_COLOURS)}, size=16),
        layer(
            nets, "point", place, shape="diamond", size=70, fill="white", stroke="black", opacity=1
        ),
        layer(
            nets, "text", place | TEXT | {"x": {"value": "width"}}, align="left", dx=10, color=INK
        ),
    ]
    caption = (
        "Each input's share of the change, averaged over every order of making the "
        "changes. The diamond is the net change."
    )
    if not all(change.is_exact() for change in comparable):
        caption += f" {ROTATED}"
    if any(change.before.status != "final" for change in comparable):
        caption += f" The figures for {before.year} are provisional."
    if any(change.after.status != "final" for change in comparable):
        caption += f" Those that it leads to, for {result.year}, are provisional."
    if len(comparable) < len(whole.bridges):
        caption += " A sector is left out unless both sets give it a WACC."
    return Chart(title, caption, svg(drawn, BAR * len(sectors)))


def _in_three_lines(step: str) -> str:
    """Split a label into two lines for the input's title and a third for its step."""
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
        return Chart(title, "No WACC could be derived." if result.status == "missing" else NO_PARTS)
    axis = {"orient": "top", "labelAngle": 0, "ticks": False, "domain": False, "labelPadding": 30}
    axis["labelExpr"] = "split(datum.label, '|')"
    place = {"x": channel("step", "nominal", sort=None, axis=axis), "y": _sectors_axis(result)}
    shades = {"range": ["#f3f8fb", "#8fc3e3"], "zero": True}
    shade = {"color": channel("size", "quantitative", legend=None, scale=shades)}
    drawn = [
        layer(rows, "rect", place | shade, stroke="white", strokeWidth=2),
        layer(rows, "text", place | TEXT, color=INK),
    ]
    caption = (
        "Basis points of WACC when one input moves down / up by the step shown, before rounding."
    )
    return Chart(title, caption, svg(drawn, BAR * len(result.rows)))


def _without_notes(result: ParameterSet, year: int, market: Market) -> ParameterSet:
    """Return another year's set with the same what-ifs. Only an approved one has notes."""
    method = result.method
    if approved := approved_version(method, year, market):
        return from_approved(
            approved, market, accepted(method_of(approved.entry), year, result.what_if)
        )
    what_if = what_ifs(method, year, accepted(method, year, result.what_if))
    return ParameterSet(method, year, rows_of(Evaluation(method, year, market, what_if)), what_if)


def earlier_sets(result: ParameterSet, market: Market) -> list[ParameterSet]:
    """Return the sets of the nine years before a set's own."""
    years = range(max(result.year - 9, FIRST_YEAR), result.year)
    return [_without_notes(result, year, market) for year in years]
