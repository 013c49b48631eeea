"""The pages for data coverage, missing figures, imports, withdrawals and the refresh."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from starlette.datastructures import UploadFile
from starlette.responses import RedirectResponse, Response

from regwacc.analysis.status import Status, data_status
from regwacc.arguments import one_of
from regwacc.errors import BadValue
from regwacc.intake.importing import Imported, import_data
from regwacc.intake.loads import list_loads
from regwacc.intake.restoring import restore_load
from regwacc.intake.withdrawing import withdraw_loads
from regwacc.method.file import DEFAULT
from regwacc.report.template import template
from regwacc.sets.applicable import applicable_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import MovedSet
from regwacc_app.web.forms import Form
from regwacc_app.web.state import AppState, Outcome, download, refuse_to_wait
from sources.errors import BadInput
from warehouse.home import now

MOST_LOADS = 10**7


def _status(state: AppState, form: Form) -> Status:
    return data_status([state.method(form.text("method"))], form.year())


def data_page(state: AppState, form: Form) -> Response:
    status = None
    with form.catching():
        status = _status(state, form)
    return state.page(
        "data.html",
        form=form,
        path="/data",
        status=status or data_status([DEFAULT]),
        is_chosen=status is not None,
        loads=list_loads(),
        menu=state.menu(now().year),
    )


def template_download(state: AppState, form: Form) -> Response:
    one_of("The kind of file", ending := f".{form.text('as')}", [".xlsx", ".csv"])
    return download(f"missing{ending}", template(_status(state, form).lacks, ending))


def upload(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    return RedirectResponse(form.address("/data/preview", upload=state.uploads.add(files)), 303)


def preview(state: AppState, form: Form) -> Response:
    """Show what an import would change, including in the set being viewed and the year's own."""
    if earlier := state.imported.get(form.text("upload")):
        return state.page("imported.html", form=form, path="/data", outcome=earlier)
    imported, watch = None, []
    with form.catching(), state.market.open() as market:
        method = state.method(form.text("method"))
        years = {method.default_year(market.today), form.year() or market.today.year + 1}
        watch = [applicable_set(method, year, market) for year in sorted(years)]
    with form.catching():
        imported = _import(state, form, dry_run=True, watch=watch)
    return state.page(
        "preview.html",
        form=form,
        path="/data",
        imported=imported,
        names=[path.name for path in state.uploads.held.get(form.text("upload"), [])],
        watched=list(zip(watch, imported.watched, strict=False)) if imported else [],
        moved=_describe_moves(imported.moved, dry_run=True) if imported else [],
    )


def _import(
    state: AppState, form: Form, dry_run: bool, watch: Sequence[ParameterSet] = ()
) -> Imported:
    paths = state.uploads.paths(form.text("upload"))
    try:
        edition = (
            datetime.strptime(text, "%Y-%m").date() if (text := form.text("edition")) else None
        )
    except ValueError:
        raise BadValue("edition", "Give the year and the month, as in 2026-01.") from None
    pairs = [line.partition("=") for line in form.text("columns").splitlines() if line.strip()]
    if not all(sign for _, sign, _ in pairs):
        raise BadValue("columns", "Give one on each line, as in value=Yield.")
    frequency: Any = form.text("frequency") or None
    try:
        return import_data(
            paths,
            edition=edition,
            dry_run=dry_run,
            columns=[(name.strip(), heading.strip()) for name, _, heading in pairs],
            name=form.text("name") or None,
            frequency=frequency,
            prices=bool(form.text("prices")),
            currency=form.text("currency") or None,
            watch=watch,
            progress=refuse_to_wait,
        )
    except BadInput as error:
        raise BadValue("columns", str(error)) from None


def _describe_moves(moved: list[MovedSet], dry_run: bool = False) -> list[str]:
    lines = [
        f"The stored set {move.result.reader.words(move.describe(dry_run, in_full=True))}."
        for move in moved
    ]
    if not dry_run and any(move.changes and not move.is_approved for move in moved):
        lines.append("The stored versions stay as they are until the next Store or Refresh.")
    return lines


def _outcome_of(imported: Imported) -> Outcome:
    lines = [
        f"{r.arrival.receipt.file} is load {r.load_id}" + (" already." if r.is_repeat else ".")
        for r in imported.loaded
    ]
    lines += [*imported.messages(), *_describe_moves(imported.moved)]
    return Outcome(lines, imported.refusals)


def _back_to_the_data(form: Form) -> str:
    return Form({name: form.text(name) for name in ("method", "year")}).address("/data")


def confirm(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    if (key := form.text("upload")) not in state.imported:
        state.imported[key] = _outcome_of(_import(state, form, dry_run=False))
        state.uploads.discard(key)
    return state.show(state.imported[key], _back_to_the_data(form))


def withdraw(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    load_id = form.whole_number("load", 1, MOST_LOADS) or 0
    withdrawal = withdraw_loads([load_id], form.text("reason"), progress=refuse_to_wait)
    lines = [*withdrawal.messages(), *_describe_moves(withdrawal.moved)]
    return state.show(Outcome(lines), _back_to_the_data(form))


def restore(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    restored = restore_load(form.whole_number("load", 1, MOST_LOADS) or 0, progress=refuse_to_wait)
    return state.show(_outcome_of(restored), _back_to_the_data(form))


def start_refresh(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    method, year = state.method(form.text("method")), form.year()
    subject = f"{method.name} for {year or 'its newest year'}"
    view = Form({}).address("/", method=method.name, year=year)
    state.refresh.start([method.path or method.name], year, subject, view)
    return RedirectResponse("/refresh", 303)


def stop_refresh(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    state.refresh.stop()
    return RedirectResponse("/refresh", 303)


def refresh_page(state: AppState, form: Form) -> Response:
    """Show the refresh's progress without opening the warehouse, which the refresh may lock."""
    return state.page("refresh.html", form=form, path="/data")
