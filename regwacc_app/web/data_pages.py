"""The data: what there is and what is missing, imports, withdrawals, and the refresh."""

import re
import secrets
import shutil
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from starlette.datastructures import UploadFile
from starlette.responses import RedirectResponse, Response

from regwacc.analysis.status import Status, data_status
from regwacc.arguments import one_of
from regwacc.errors import BadValue
from regwacc.intake.importing import Imported, import_data
from regwacc.intake.loads import list_loads
from regwacc.intake.withdrawing import withdraw_loads
from regwacc.report.template import template
from regwacc.sets.derivation import derive_newest, derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import MovedSet
from regwacc_app.web.forms import ABOVE, Form
from regwacc_app.web.state import AppState, download, refuse_to_wait
from sources.errors import BadInput
from warehouse.home import now

KEPT_PREVIEWS = 5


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
        status=status or data_status(),
        is_chosen=status is not None,
        loads=list_loads(),
        menu=state.menu(now().year),
        default=state.default,
        refresh=state.refresh,
        outcome=state.outcomes.get(form.text("done")),
    )


def template_download(state: AppState, form: Form) -> Response:
    one_of("The kind of file", ending := f".{form.text('as')}", [".xlsx", ".csv"])
    return download(f"missing{ending}", template(_status(state, form).lacks, ending))


def upload(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    key = _put_aside(state, files) if files else None
    return RedirectResponse(form.address("/data/preview", upload=key), 303)


def preview(state: AppState, form: Form) -> Response:
    """What importing would do, also to the set that the user was looking at and to the newest."""
    found, watch = None, []
    with form.catching():
        with state.market.open() as market:
            method = state.method(form.text("method"))
            years = {derive_newest(method, market).year, form.year() or market.today.year + 1}
            watch = [derive_set(method, year, market) for year in sorted(years)]
        found = _import(state, form, dry_run=True, watch=watch)
    return state.page(
        "preview.html",
        form=form,
        path="/data",
        found=found,
        names=[path.name for path in state.previews.get(form.text("upload"), [])],
        watched=list(zip(watch, found.watched, strict=False)) if found else [],
        moved=_moves(found.moved, dry_run=True) if found else [],
    )


def _put_aside(state: AppState, files: Sequence[UploadFile]) -> str:
    key, paths = secrets.token_hex(8), []
    for place, file in enumerate(files):
        # Only the last part of the name, and nothing that a file system reads as more than a name.
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[\\/]", file.filename or "")[-1])
        path = Path(state.uploads.name, key, str(place), name[-100:].strip(". ") or "upload")
        path.parent.mkdir(parents=True)
        with path.open("wb") as kept:
            shutil.copyfileobj(file.file, kept)
        paths.append(path)
    state.previews[key] = paths
    for old in list(state.previews)[:-KEPT_PREVIEWS]:
        _forget(state, old)
    return key


def _forget(state: AppState, key: str) -> None:
    del state.previews[key]
    shutil.rmtree(Path(state.uploads.name, key), ignore_errors=True)


def _import(
    state: AppState, form: Form, dry_run: bool, watch: Sequence[ParameterSet] = ()
) -> Imported:
    if form.text("upload") not in state.previews:
        raise BadValue(ABOVE, "Choose a file first. One that was imported is no longer held.")
    try:
        edition = (
            datetime.strptime(text, "%Y-%m").date() if (text := form.text("edition")) else None
        )
    except ValueError:
        raise BadValue("edition", "Give the year and the month, as in 2026-01.") from None
    pairs = [line.partition("=") for line in form.text("columns").splitlines() if line.strip()]
    if not all(sign for _, sign, _ in pairs):
        raise BadValue("columns", "Give one on each line, as in value=Yield.")
    columns = [(name.strip(), heading.strip()) for name, _, heading in pairs]
    paths = state.previews[form.text("upload")]
    try:
        return import_data(
            paths,
            edition=edition,
            dry_run=dry_run,
            columns=columns,
            watch=watch,
            progress=refuse_to_wait,
        )
    except BadInput as error:
        raise BadValue("columns", str(error)) from None


def _moves(moved: list[MovedSet], dry_run: bool = False) -> list[str]:
    return [
        f"The set that a refresh stored as {move.result.reader.words(move.describe(dry_run))}."
        for move in moved
    ]


def _after(state: AppState, form: Form, said: list[str], moved: list[MovedSet]) -> Response:
    kept = {name: form.text(name) for name in ("method", "year")}
    stale = ["The next refresh stores the new figures."] if moved else []
    return RedirectResponse(
        Form(kept).address("/data", done=state.keep([*said, *_moves(moved), *stale])), 303
    )


def confirm(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    found = _import(state, form, dry_run=False)
    _forget(state, form.text("upload"))
    said = [
        f"{r.arrival.receipt.file} is load {r.load_id}" + (" already." if r.is_repeat else ".")
        for r in found.loaded
    ]
    return _after(state, form, [*said, *found.messages(), *found.refusals], found.moved)


def withdraw(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    load_id = form.whole_number("load", 1, 10**7) or 0
    found = withdraw_loads([load_id], form.text("reason"), progress=refuse_to_wait)
    return _after(state, form, found.messages(), found.moved)


def start_refresh(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    state.refresh.start()
    return RedirectResponse("/refresh", 303)


def refresh_page(state: AppState, form: Form) -> Response:
    """It does not open the warehouse, which the refresh may have."""
    return state.page("refresh.html", path="/data", refresh=state.refresh)
