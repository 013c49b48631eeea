"""The read-only pages for changes between sets, the outlook and the comparison of regulators."""

from typing import Any, get_args

from starlette.responses import Response

from regwacc.analysis.backtest import backtest
from regwacc.analysis.compare import RegulatorComparison, compare_regulators
from regwacc.analysis.diff import SetDiff, bridges
from regwacc.analysis.outlook import MAX_YEARS, outlook_from
from regwacc.arguments import one_of
from regwacc.figures.wording import Reader
from regwacc.method.model import SectorKind
from regwacc.report import comparison
from regwacc.report.charts import bridge
from regwacc.report.fan_chart import fan
from regwacc.sets.applicable import applicable_set
from regwacc_app.web.forms import Form
from regwacc_app.web.set_pages import projector
from regwacc_app.web.state import AppState, download
from warehouse.home import now


def changes_page(state: AppState, form: Form) -> Response:
    """Show the change between two sets, by default the newest and that of the year before.

    What-ifs apply to the second set.
    """
    values: dict[str, Any] = {"change": None}
    with state.market.open() as market, form.catching():
        method, year = state.method(form.text("method")), form.year()
        earlier = state.method(form.text("from_method") or form.text("method"), "from_method")
        after = applicable_set(method, year, market)
        usual = after.year - 1 if earlier.name == method.name else after.year
        before = applicable_set(earlier, form.year("from_year") or usual, market)
        with form.trying_what_ifs():
            if what_ifs := form.fitting_what_ifs(after.method, after.year):
                after = applicable_set(method, after.year, market, what_ifs)
        change = SetDiff(before, after, bridges(before, after))
        reader = Reader({**before.method.sectors, **after.method.sectors})
        values = {"change": change, "chart": bridge(after, before), "reader": reader}
    menu = state.menu(market.today.year)
    return state.page("changes.html", form=form, path="/changes", menu=menu, **values)


def outlook_page(state: AppState, form: Form) -> Response:
    values: dict[str, Any] = {"outlook": None, "tested": None}
    with state.market.open() as market, form.catching():
        method, years = state.method(form.text("method")), form.whole_number("years", 1, MAX_YEARS)
        outlook = outlook_from(projector(method, form, market), years or 5)
        values |= {"outlook": outlook, "chart": fan(outlook), "reader": outlook.sets[0][0].reader}
        if form.text("backtest"):
            values["tested"] = backtest(method, market)
    return state.page(
        "outlook.html", form=form, path="/outlook", menu=state.menu(market.today.year),
        is_empty=market.connection is None, **values,
    )  # fmt: skip


def _comparison(state: AppState, form: Form) -> RegulatorComparison:
    kind: Any = form.text("sector") or None
    return compare_regulators(
        form.year(),
        [state.method(form.text("method"))] if form.text("method") else [],
        sector=kind,
        inflation_pct=form.text("inflation") or None,
    )


def compare_page(state: AppState, form: Form) -> Response:
    values: dict[str, Any] = {"comparison": None}
    with form.catching():
        result = _comparison(state, form)
        values = {"comparison": result, "lines": comparison.lines(result)}
        values |= {"chart": comparison.comparison_chart(result), "figures": comparison.FIGURES}
    menu = state.menu(now().year)
    kinds = [("", "All"), *((kind, kind.capitalize()) for kind in get_args(SectorKind))]
    return state.page("compare.html", form=form, path="/compare", menu=menu, kinds=kinds, **values)


def compare_download(state: AppState, form: Form) -> Response:
    one_of("The kind of file", ending := f".{form.text('as')}", [".xlsx", ".html"])
    result = _comparison(state, form)
    return download(f"regulators-{result.year}{ending}", comparison.comparison_file(result, ending))
