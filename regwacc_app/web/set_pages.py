"""The pages for a set or an estimate, the trace of one figure, and the downloads."""

import re
from dataclasses import dataclass
from typing import Any

from starlette.responses import Response

from regwacc.analysis import estimate
from regwacc.analysis.explain import Line, explain
from regwacc.analysis.outlook import SHIFTS_PCT, Projector
from regwacc.analysis.peers import COLUMNS, peer_tables
from regwacc.analysis.sensitivity import LAYERS, composition
from regwacc.arguments import one_of
from regwacc.errors import BadValue, InputError
from regwacc.figures.wording import CountryCode, InputName
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.report.rendering import render
from regwacc.report.tabular import to_csv
from regwacc.sets.applicable import applicable_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import as_stored, find_version
from regwacc_app.web.forms import WHOLE_FORM, Form
from regwacc_app.web.grid import grid_of
from regwacc_app.web.state import AppState, download
from warehouse.version_log import Stored

MOST_VERSIONS = 10**6


@dataclass
class View:
    """A set as its method gives it, and as it is shown after any what-ifs."""

    original: ParameterSet
    shown: ParameterSet  # the same object as `original` if there are no what-ifs


def _method(state: AppState, form: Form, market: Market) -> Method:
    if not form.text("country"):
        return state.method(form.text("method"))
    method, region = state.method(form.text("method") or estimate.DEFAULT), form.text("region")
    return estimate.filled_in(method, market, form.text("country"), form.text("industry"), region)


def _view(state: AppState, form: Form, market: Market) -> View:
    """Derive the set that a form describes. Invalid what-ifs are skipped and become its errors."""
    method = _method(state, form, market)
    original = state.original(method, form.year(), market)
    view = View(original, original)
    with form.trying_what_ifs():
        if usable := form.fitting_what_ifs(original.method, original.year):
            view.shown = applicable_set(method, original.year, market, usable)
    return view


def _template_values(view: View | None, form: Form, market: Market) -> dict[str, Any]:
    if view is None:
        return {"view": None}
    original, shown = view.original, view.shown
    with_a_field = {*original.settable(), *({"tax_pct", "inflation_pct"} - original.method.helpers)}
    for sector in original.method.sectors if len(original.method.sectors) > 1 else ():
        with_a_field |= {f"{sector}.{name}" for name in original.settable(sector)}
    return table_values(original, shown) | {
        "view": view,
        "layers": [composition(row, shown.method.header.formula) for row in shown.rows],
        "layer_names": list(LAYERS),
        "country_code": CountryCode,
        "more_what_ifs": [name for name in form.what_ifs() if name not in with_a_field],
        "peers": peer_tables(shown),
        "peer_columns": COLUMNS,
        "grid": grid_of(shown, form, market),
    }


def table_values(original: ParameterSet, shown: ParameterSet) -> dict[str, Any]:
    """Return what the templates need for a set's tables."""
    fields = shown.fields()
    both = *original.rows, *shown.rows
    is_applied_shown = any(row["applied_wacc_pct"] != row["wacc_pct"] for row in both)
    columns = [f for f in fields if f.role != "form" and f.heading]
    columns += [f for f in fields if f.name == "applied_wacc_pct" and is_applied_shown]
    others = [f for f in fields if f.role == "input" and not f.heading]
    others += [f for f in fields if f.role == "form" and shown.has_other_forms()]
    return {"reader": shown.reader, "columns": columns, "others": others}


def set_page(state: AppState, form: Form) -> Response:
    view = None
    with state.market.open() as market:
        with form.catching():
            view = _view(state, form, market)
        values = _template_values(view, form, market)
    menu, is_empty = state.menu(market.today.year), market.connection is None
    return state.page("set.html", form=form, path="/", menu=menu, is_empty=is_empty, **values)


def estimate_page(state: AppState, form: Form) -> Response:
    estimate.prepare()
    view = None
    with state.market.open() as market:
        loaded = market.regions()
        form.typed.setdefault("region", "Global" if "Global" in loaded or not loaded else loaded[0])
        countries, industries, regions = estimate.choices(market, form.text("region"))
        if countries and industries:
            form.typed.setdefault("country", "DE" if "DE" in countries else next(iter(countries)))
            form.typed.setdefault("industry", "Power" if "Power" in industries else industries[0])
            with form.catching():
                view = _view(state, form, market)
        elif regions:
            form.errors[WHOLE_FORM] = f"No betas of {form.text('region')} are loaded."
        values = _template_values(view, form, market)
    return state.page(
        "estimate.html",
        form=form,
        path="/estimate",
        countries=countries,
        industries=[(name, name) for name in industries],
        regions=[(name, name) for name in sorted({*regions, form.text("region")}) if regions],
        **values,
    )


def projector(method: Method, form: Form, market: Market) -> Projector:
    """Return a projector with the form's yield or shift, and those what-ifs that fit the method."""
    result = Projector(method, market, form.text("yield") or None, form.text("shift") or None)
    result.overrides = form.fitting_what_ifs(method, result.first)
    return result


def stored_version(form: Form, market: Market) -> Stored:
    """Return the version that a form names. Its method must be a stored name, and so is no path."""
    if form.text("method") not in market.version_log.newest:
        raise BadValue("method", "No set of such a method is stored.")
    number = form.whole_number("version", 1, MOST_VERSIONS)
    return find_version(market.version_log, form.text("method"), form.year(), number)


def _requested_set(state: AppState, form: Form, market: Market) -> ParameterSet:
    """Return exactly the set that the URL describes. Invalid input raises, and is never skipped."""
    if scenario := next((name for name in SHIFTS_PCT if name == form.text("scenario")), None):
        outlook = projector(_method(state, form, market), form, market)
        result = outlook.one(form.year() or outlook.first, scenario)
    elif form.text("version"):
        result = as_stored(stored_version(form, market), market)
    else:
        result = _view(state, form, market).shown
    if form.errors:
        raise InputError(" ".join(form.errors.values()))
    return result


def trace_page(state: AppState, form: Form) -> Response:
    with state.market.open() as market:
        result = _requested_set(state, form, market)
    row = next((row for row in result.rows if row.name == form.text("row")), None)
    if row is None or (name := form.text("figure")) not in row.figures:
        raise BadValue("figure", "This set has no such figure.")
    path = "/outlook" if result.scenario else "/estimate" if form.text("country") else "/"
    dropped = dict.fromkeys(["row", "figure", "scenario", *(["year"] if result.scenario else [])])
    back = form.typed.pop("back", "")
    is_ours = re.match(r"/(estimate|outlook|changes|sets/version)?([?#]|$)", back)
    return state.page(
        "trace.html",
        path=path,
        reader=result.reader,
        result=result,
        row=row,
        name=InputName(name),
        tree=_nested(explain(row, months=True, name=name)),
        back=back if is_ours else form.address(path, **dropped),
    )


def _nested(lines: list[Line]) -> list[Any]:
    """Turn depth-first lines into nested (line, children) pairs."""
    levels: list[list[Any]] = [[]]
    for line in lines:
        del levels[line.depth + 1 :]
        levels.append([])
        levels[line.depth].append((line, levels[-1]))
    return levels[0]


def set_download(state: AppState, form: Form) -> Response:
    ending = f".{form.text('as')}"
    one_of("The kind of file", ending, [".docx", ".xlsx", ".html", ".csv"])
    with state.market.open() as market:
        return report_download(_requested_set(state, form, market), market, ending)


def report_download(result: ParameterSet, market: Market, ending: str) -> Response:
    """Return a set as a file whose name says which set it is."""
    is_csv = ending == ".csv"
    content = (
        to_csv(result.identified_records()).encode() if is_csv else render(ending, result, market)
    )
    which = f" version {result.version} {result.state}" if result.stored else ""
    which += " what-if" if result.what_if else ""
    return download(f"{result.name} {result.year}{which}{ending}", content)
