"""The screens of stored sets: storing, approving, revoking, packing and verifying."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from starlette.datastructures import UploadFile
from starlette.responses import RedirectResponse, Response

from regwacc.arguments import one_of
from regwacc.errors import InputError, RegwaccError
from regwacc.records.approval import approve_set, revoke_set
from regwacc.records.packing import write_pack
from regwacc.records.verifying import verify_pack
from regwacc.records.versions import list_sets, store_sets, version_rows
from regwacc.sets.stored import as_stored
from regwacc_app.web.forms import Form
from regwacc_app.web.set_pages import report_download, stored_version, table_values
from regwacc_app.web.state import AppState, Outcome, download, refuse_to_wait


def sets_page(state: AppState, form: Form) -> Response:
    return state.page("sets.html", form=form, path="/sets", versions=list_sets())


def _address(method: str, year: int, version: int | None) -> str:
    return Form({}).address("/sets/version", method=method, year=year, version=version)


def version_page(state: AppState, form: Form) -> Response:
    with state.market.open() as market:
        stored = stored_version(form, market)
        result, [row] = as_stored(stored, market), version_rows([stored], market)
        approved = market.version_log.approved(row["method"], row["year"])
    return state.page(
        "version.html", form=form, path="/sets", row=row, approved=approved, shown=result,
        **table_values(result, result),
    )  # fmt: skip


def version_download(state: AppState, form: Form) -> Response:
    ending = f".{form.text('as')}"
    one_of("The kind of file", ending, [".docx", ".xlsx", ".html", ".csv", ".zip"])
    with state.market.open() as market:
        stored = stored_version(form, market)
        if ending != ".zip":
            return report_download(as_stored(stored, market), market, ending)
    entry = stored.entry
    with tempfile.TemporaryDirectory(prefix="regwacc-") as folder:
        pack = write_pack(Path(folder, "pack.zip"), entry.method, entry.year, stored=entry.version)
        name = f"{entry.method} {entry.year} version {entry.version} {stored.state}.zip"
        return download(name, pack.path.read_bytes())


def store(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    method = state.method(form.text("method"))
    stored = store_sets([method], form.year(), progress=refuse_to_wait)
    [(result, words)] = stored.sets
    lines = [
        f"The data had moved {name} for {year}, which has a new version under its method as it was "
        "stored then."
        for name, year in stored.new_versions
        if (name, year) != (result.method.name, result.year)
    ]
    if not stored.sets[0].is_stored:
        reasons = [text for note, text in result.notes_for_reports() if note.status == "missing"]
        return state.show(Outcome(lines, [*stored.failures, *reasons]), "/sets")
    lines.insert(0, f"{result.method.name} for {result.year} is stored as {words}.")
    address = _address(result.method.name, result.year, result.version)
    return state.show(Outcome(lines, stored.failures), address)


def approve(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    with state.market.open() as market:
        stored = stored_version(form, market)
        [row] = version_rows([stored], market)
    entry = stored.entry
    address = _address(entry.method, entry.year, entry.version)
    try:
        if row["out_of_date"] and not form.text("out_of_date"):
            raise InputError("This version is out of date. Tick the box to approve it as it is.")
        change = approve_set(
            entry.method,
            entry.year,
            form.text("by"),
            stored=entry.version,
            reference=form.text("reference"),
            allow_provisional=bool(form.text("provisional")),
            progress=refuse_to_wait,
        )
    except RegwaccError as error:
        return state.show(Outcome(problems=[str(error)]), address)
    return state.show(Outcome([f"Version {entry.version} is approved."], change.failures), address)


def revoke(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    with state.market.open() as market:
        stored = stored_version(form, market)
    entry = stored.entry
    address = _address(entry.method, entry.year, entry.version)
    try:
        if stored.state != "approved":
            raise InputError(f"Version {entry.version} is not approved, so nothing was revoked.")
        change = revoke_set(
            entry.method, entry.year, form.text("by"), form.text("reason"), progress=refuse_to_wait
        )
    except RegwaccError as error:
        return state.show(Outcome(problems=[str(error)]), address)
    line = f"The approval of version {entry.version} is revoked."
    return state.show(Outcome([line], change.failures), address)


def upload_pack(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    return RedirectResponse(form.address("/sets/verified", upload=state.uploads.add(files)), 303)


def verified_page(state: AppState, form: Form) -> Response:
    path, *_ = state.uploads.paths(form.text("upload"))
    checked = verify_pack(path)
    values = table_values(checked.result, checked.result) if checked.result else {}
    return state.page(
        "verified.html", form=form, path="/sets", name=path.name, checked=checked,
        shown=checked.result, **values,
    )  # fmt: skip
