"""The pages for a set or an estimate, the trace of one figure, and the downloads."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from starlette.responses import Response

from regwacc.analysis import estimate
from regwacc.analysis.explain import Line, explain
from regwacc.analysis.outlook import SHIFTS_PCT, Projector
from regwacc.analysis.sensitivity import LAYERS, composition
from regwacc.arguments import one_of
from regwacc.errors import BadValue, InputError
from regwacc.figures.wording import CountryCode, InputName
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.report.rendering import render
from regwacc.report.tabular import to_csv
from regwacc.sets.applicable import applicable_set
from regwacc.sets.derivation import accepted, what_ifs
from regwacc.sets.parameter_set import ParameterSet
from regwacc_app.web.forms import WHAT_IF, WHOLE_FORM, Form
from regwacc_app.web.state import TYPES, AppState, download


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
    usable: dict[str, Decimal] = {}
    known = accepted(original.method, original.year, form.what_ifs())
    for name, text in known.items():
        with form.catching(WHAT_IF):
            usable |= what_ifs(original.method, original.year, {name: text})
    if unknown := form.what_ifs().keys() - known.keys():
        form.errors[WHOLE_FORM] = (
            f"This method has no such input, so it is left out: {', '.join(sorted(unknown))}."
        )
    view = View(original, original)
    with form.catching():
        view.shown = applicable_set(method, original.year, market, usable) if usable else original
    return view


def _template_values(view: View | None) -> dict[str, Any]:
    if view is None:
        return {"view": None}
    shown, formula = view.shown, view.shown.method.header.formula
    layers = [composition(row, formula) for row in shown.rows]
    fields = shown.fields()
    both = *view.original.rows, *shown.rows
    is_applied_shown = any(row["applied_wacc_pct"] != row["wacc_pct"] for row in both)
    columns = [f for f in fields if f.role != "form" and f.heading]
    columns += [f for f in fields if f.name == "applied_wacc_pct" and is_applied_shown]
    others = [f for f in fields if f.role == "input" and not f.heading]
    others += [f for f in fields if f.role == "form" and shown.has_other_forms()]
    return {
        "view": view,
        "reader": shown.reader,
        "columns": columns,
        "others": others,
        "layers": layers,
        "layer_names": list(LAYERS),
        "input_name": InputName,
        "country_code": CountryCode,
    }


def set_page(state: AppState, form: Form) -> Response:
    view = None
    with state.market.open() as market, form.catching():
        view = _view(state, form, market)
    return state.page(
        "set.html",
        form=form,
        path="/",
        menu=state.menu(market.today.year),
        default=state.default,
        is_empty=market.connection is None,
        **_template_values(view),
    )


def estimate_page(state: AppState, form: Form) -> Response:
    estimate.prepare()
    view = None
    with state.market.open() as market:
        form.typed.setdefault("region", "Global")
        countries, industries, regions = estimate.choices(market, form.text("region"))
        if countries and industries:
            form.typed.setdefault("country", "DE" if "DE" in countries else next(iter(countries)))
            form.typed.setdefault("industry", "Power" if "Power" in industries else industries[0])
        with form.catching():
            view = _view(state, form, market) if countries and regions else None
    return state.page(
        "estimate.html",
        form=form,
        path="/estimate",
        countries=countries,
        industries=[(name, name) for name in industries],
        regions=[(name, name) for name in regions],
        **_template_values(view),
    )


def projector(method: Method, form: Form, market: Market) -> Projector:
    """Return a projector with the form's yield or shift, and those what-ifs that fit the method."""
    result = Projector(method, market, form.text("yield") or None, form.text("shift") or None)
    result.overrides = accepted(method, result.first, form.what_ifs())
    return result


def _requested_set(state: AppState, form: Form, market: Market) -> ParameterSet:
    """Return exactly the set that the URL describes. Invalid input raises, and is never skipped."""
    scenario = next((name for name in SHIFTS_PCT if name == form.text("scenario")), None)
    if scenario:
        outlook = projector(_method(state, form, market), form, market)
        return outlook.one(form.year() or outlook.first, scenario)
    shown = _view(state, form, market).shown
    if form.errors:
        raise InputError(" ".join(form.errors.values()))
    return shown


def trace_page(state: AppState, form: Form) -> Response:
    with state.market.open() as market:
        result = _requested_set(state, form, market)
    row = next((row for row in result.rows if row.name == form.text("row")), None)
    if row is None or (name := form.text("figure")) not in row.figures:
        raise BadValue("figure", "This set has no such figure.")
    path = "/outlook" if result.scenario else "/estimate" if form.text("country") else "/"
    dropped = dict.fromkeys(["row", "figure", "scenario", *(["year"] if result.scenario else [])])
    return state.page(
        "trace.html",
        path=path,
        reader=result.reader,
        result=result,
        row=row,
        name=InputName(name),
        tree=_nested(explain(row, months=True, name=name)),
        back=form.address(path, **dropped),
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
    one_of("The kind of file", ending, TYPES)
    with state.market.open() as market:
        result = _requested_set(state, form, market)
        content = (
            to_csv(result.identified_records()).encode()
            if ending == ".csv"
            else render(ending, result, market)
        )
    which = f" version {result.version} {result.state}" if result.stored else ""
    which += " what-if" if result.what_if else ""
    return download(f"{result.name} {result.year}{which}{ending}", content)
