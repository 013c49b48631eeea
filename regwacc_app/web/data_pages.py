"""The pages for data coverage, missing figures, imports, withdrawals and the refresh."""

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
from regwacc.sets.applicable import applicable_set
from regwacc.sets.derivation import derive_newest
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import MovedSet
from regwacc_app.web.forms import WHOLE_FORM, Form
from regwacc_app.web.state import AppState, download, refuse_to_wait
from sources.errors import BadInput
from warehouse.home import now

MAX_PREVIEWS = 5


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
    key = _save_uploads(state, files) if files else None
    return RedirectResponse(form.address("/data/preview", upload=key), 303)


def preview(state: AppState, form: Form) -> Response:
    """Show what an import would change, including in the set being viewed and the newest set."""
    imported, watch = None, []
    with form.catching():
        with state.market.open() as market:
            method = state.method(form.text("method"))
            years = {derive_newest(method, market).year, form.year() or market.today.year + 1}
            watch = [applicable_set(method, year, market) for year in sorted(years)]
        imported = _import(state, form, dry_run=True, watch=watch)
    return state.page(
        "preview.html",
        form=form,
        path="/data",
        imported=imported,
        names=[path.name for path in state.previews.get(form.text("upload"), [])],
        watched=list(zip(watch, imported.watched, strict=False)) if imported else [],
        moved=_describe_changes(imported.moved, dry_run=True) if imported else [],
    )


def _save_uploads(state: AppState, files: Sequence[UploadFile]) -> str:
    """Save uploaded files in a temporary folder, and return the key that identifies them."""
    key, paths = secrets.token_hex(8), []
    for position, file in enumerate(files):
        # Keep only the base name, without characters that are special to a file system.
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[\\/]", file.filename or "")[-1])
        path = Path(state.uploads.name, key, str(position), name[-100:].strip(". ") or "upload")
        path.parent.mkdir(parents=True)
        with path.open("wb") as target:
            shutil.copyfileobj(file.file, target)
        paths.append(path)
    state.previews[key] = paths
    for old in list(state.previews)[:-MAX_PREVIEWS]:
        _discard_upload(state, old)
    return key


def _discard_upload(state: AppState, key: str) -> None:
    del state.previews[key]
    shutil.rmtree(Path(state.uploads.name, key), ignore_errors=True)


def _import(
    state: AppState, form: Form, dry_run: bool, watch: Sequence[ParameterSet] = ()
) -> Imported:
    if form.text("upload") not in state.previews:
        raise BadValue(WHOLE_FORM, "Choose a file first. One that was imported is no longer held.")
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


def _describe_changes(moved: list[MovedSet], dry_run: bool = False) -> list[str]:
    return [
        f"The set that a refresh stored as {move.result.reader.words(move.describe(dry_run))}."
        for move in moved
    ]


def _show_outcome(state: AppState, form: Form, lines: list[str], moved: list[MovedSet]) -> Response:
    """Redirect to the data page, which will show these messages and the changed sets."""
    kept = {name: form.text(name) for name in ("method", "year")}
    stale = (
        ["The next refresh stores the new figures."]
        if any(m.changes and not m.is_approved for m in moved)
        else []
    )
    return RedirectResponse(
        Form(kept).address("/data", done=state.keep([*lines, *_describe_changes(moved), *stale])),
        303,
    )


def confirm(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    imported = _import(state, form, dry_run=False)
    _discard_upload(state, form.text("upload"))
    lines = [
        f"{r.arrival.receipt.file} is load {r.load_id}" + (" already." if r.is_repeat else ".")
        for r in imported.loaded
    ]
    return _show_outcome(
        state, form, [*lines, *imported.messages(), *imported.refusals], imported.moved
    )


def withdraw(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    load_id = form.whole_number("load", 1, 10**7) or 0
    withdrawal = withdraw_loads([load_id], form.text("reason"), progress=refuse_to_wait)
    return _show_outcome(state, form, withdrawal.messages(), withdrawal.moved)


def start_refresh(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    state.refresh.start()
    return RedirectResponse("/refresh", 303)


def refresh_page(state: AppState, form: Form) -> Response:
    """Show the refresh's progress without opening the warehouse, which the refresh may lock."""
    return state.page("refresh.html", path="/data", refresh=state.refresh)
