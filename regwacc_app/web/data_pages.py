"""The data: what there is and what is lacking, imports, withdrawals, and the refresh."""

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
from regwacc.sets.storing import Move
from regwacc_app.web.desk import Desk, download, refuse_to_wait
from regwacc_app.web.forms import ABOVE, Form
from sources.errors import BadInput
from warehouse.home import now

KEPT_PREVIEWS = 5


def _status(desk: Desk, form: Form) -> Status:
    return data_status([desk.method(form.text("method"))], form.year())


def data_page(desk: Desk, form: Form) -> Response:
    status = None
    with form.catching():
        status = _status(desk, form)
    return desk.page(
        "data.html",
        form=form,
        path="/data",
        status=status or data_status(),
        is_chosen=status is not None,
        loads=list_loads(),
        menu=desk.menu(now().year),
        default=desk.default,
        refresh=desk.refresh,
        outcome=desk.outcomes.get(form.text("done")),
    )


def template_download(desk: Desk, form: Form) -> Response:
    one_of("The kind of file", ending := f".{form.text('as')}", [".xlsx", ".csv"])
    return download(f"lacking{ending}", template(_status(desk, form).lacks, ending))


def upload(desk: Desk, form: Form, files: Sequence[UploadFile]) -> Response:
    key = _put_aside(desk, files) if files else None
    return RedirectResponse(form.address("/data/preview", upload=key), 303)


def preview(desk: Desk, form: Form) -> Response:
    """What importing would do, also to the set that the user was looking at and to the newest."""
    found, watch = None, []
    with form.catching():
        with desk.market.open() as market:
            method = desk.method(form.text("method"))
            years = {derive_newest(method, market).year, form.year() or market.today.year + 1}
            watch = [derive_set(method, year, market) for year in sorted(years)]
        found = _import(desk, form, dry_run=True, watch=watch)
    return desk.page(
        "preview.html",
        form=form,
        path="/data",
        found=found,
        names=[path.name for path in desk.previews.get(form.text("upload"), [])],
        watched=list(zip(watch, found.watched, strict=False)) if found else [],
        moved=_moves(found.moved, dry_run=True) if found else [],
    )


def _put_aside(desk: Desk, files: Sequence[UploadFile]) -> str:
    key, paths = secrets.token_hex(8), []
    for place, file in enumerate(files):
        # Only the last part of the name, and nothing that a file system reads as more than a name.
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[\\/]", file.filename or "")[-1])
        path = Path(desk.uploads.name, key, str(place), name[-100:].strip(". ") or "upload")
        path.parent.mkdir(parents=True)
        with path.open("wb") as kept:
            shutil.copyfileobj(file.file, kept)
        paths.append(path)
    desk.previews[key] = paths
    for old in list(desk.previews)[:-KEPT_PREVIEWS]:
        _forget(desk, old)
    return key


def _forget(desk: Desk, key: str) -> None:
    del desk.previews[key]
    shutil.rmtree(Path(desk.uploads.name, key), ignore_errors=True)


def _import(desk: Desk, form: Form, dry_run: bool, watch: Sequence[ParameterSet] = ()) -> Imported:
    if form.text("upload") not in desk.previews:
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
    paths = desk.previews[form.text("upload")]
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


def _moves(moved: list[Move], dry_run: bool = False) -> list[str]:
    return [
        f"The set that a refresh stored as {move.result.reader.words(move.words(dry_run))}."
        for move in moved
    ]


def _after(desk: Desk, form: Form, said: list[str], moved: list[Move]) -> Response:
    kept = {name: form.text(name) for name in ("method", "year")}
    stale = ["The next refresh stores the new figures."] if moved else []
    return RedirectResponse(
        Form(kept).address("/data", done=desk.keep([*said, *_moves(moved), *stale])), 303
    )


def confirm(desk: Desk, form: Form, files: Sequence[UploadFile]) -> Response:
    found = _import(desk, form, dry_run=False)
    _forget(desk, form.text("upload"))
    said = [
        f"{r.arrival.receipt.file} is load {r.load_id}" + (" already." if r.is_repeat else ".")
        for r in found.loaded
    ]
    return _after(desk, form, [*said, *found.messages(), *found.refusals], found.moved)


def withdraw(desk: Desk, form: Form, files: Sequence[UploadFile]) -> Response:
    load_id = form.whole_number("load", 1, 10**7) or 0
    found = withdraw_loads([load_id], form.text("reason"), progress=refuse_to_wait)
    return _after(desk, form, found.messages(), found.moved)


def start_refresh(desk: Desk, form: Form, files: Sequence[UploadFile]) -> Response:
    desk.refresh.start()
    return RedirectResponse("/refresh", 303)


def refresh_page(desk: Desk, form: Form) -> Response:
    """It does not open the warehouse, which the refresh may have."""
    return desk.page("refresh.html", path="/data", refresh=desk.refresh)
