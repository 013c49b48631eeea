"""Approve a stored version, so that it applies and never moves, and revoke an approval."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from regwacc.arguments import whole_number
from regwacc.errors import InputError, RegwaccError
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.intake.rebuilding import ensure_in_sync
from regwacc.market.known import Market, open_market
from regwacc.records.versions import version_rows
from regwacc.report.out_files import folder, remove_draft_files, write_files
from regwacc.sets.choosing import MethodChoice
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import VersionChoice, as_stored, find_version
from warehouse.archive.entries import Approval, Revocation, Version
from warehouse.errors import WarehouseError
from warehouse.history import recording
from warehouse.version_log import Stored


@dataclass
class StateChange(Tabular):
    """A version that was approved or revoked, as its row in the list of stored versions."""

    row: dict[str, Any]
    result: ParameterSet  # the version that applies now: the approved one, or else the newest
    folder: Path  # of that version's files
    failures: list[str]  # the change is recorded even if a file could not be written

    def records(self) -> Records:
        return [self.row]

    def about(self) -> dict[str, Any]:
        return {"folder": self.folder, "failures": self.failures}


def approve_set(
    method: MethodChoice,
    year: int,
    by: str,
    *,
    stored: VersionChoice | None = None,
    reference: str = "",
    allow_provisional: bool = False,
    progress: Progress = silent,
) -> StateChange:
    """Approve a stored version. From then on it is the set of that method and year everywhere.

    Args:
        method: A shipped name, a path, a stored name or a loaded method.
        year: The year in which the set applies.
        by: Who approves it.
        stored: The version's number, or "last". By default it is the newest, which must then not be
            out of date.
        reference: The decision that the approval refers to, such as its number.
        allow_provisional: Approve the version even if it is provisional.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        The approved version. Its files under out/ are written again, with their new state.

    Raises:
        InputError: If `by` is empty, or there is no such version.
        RegwaccError: If no set is stored, a version is approved already, or this one is provisional
            or out of date and that was not allowed for.
    """
    by, reference = _required("--by", by), " ".join(reference.split())
    with _locked_for(method, year, progress):
        with open_market() as market:
            chosen = find_version(
                market.version_log, method, year, "last" if stored is None else stored
            )
            _check_approvable(
                chosen, market, is_named=stored is not None, allow_provisional=allow_provisional
            )
        return _record(partial(Approval, by=by, reference=reference), chosen.entry)


def _check_approvable(
    chosen: Stored, market: Market, is_named: bool, allow_provisional: bool
) -> None:
    version = chosen.entry
    name = f"{version.method} {version.year}"
    if (
        approved := market.version_log.approved(version.method, version.year)
    ) and approved.approval:
        raise RegwaccError(
            f"Version {approved.entry.version} of {name} is approved already, by "
            f"{approved.approval.by}. To replace it, `regwacc revoke` it first. Nothing was "
            "changed."
        )
    (row,) = version_rows([chosen], market)
    if row["out_of_date"] and not is_named:
        raise RegwaccError(
            f"Version {version.version} of {name} is out of date: with the data and the method as "
            f"they now stand, {row['why_out_of_date']}. Run `regwacc store` first, or give "
            "--stored "
            f"{version.version} to approve it as it is. Nothing was approved."
        )
    if version.status != "final" and not allow_provisional:
        reasons = "".join(f"\n- {note}" for note in as_stored(chosen, market).lacking())
        raise RegwaccError(
            f"Version {version.version} of {name} is {version.status}. Give --allow-provisional to "
            f"approve it as it is. Nothing was approved.{reasons}"
        )


def revoke_set(
    method: MethodChoice, year: int, by: str, reason: str, *, progress: Progress = silent
) -> StateChange:
    """Revoke the approval of a set. The version and its approval stay on record.

    Args:
        method: A shipped name, a path, a stored name or a loaded method.
        year: The year in which the set applies.
        by: Who revokes it.
        reason: Why it is revoked.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        The revoked version. The files under out/ are those of the newest version again.

    Raises:
        InputError: If `by` or `reason` is empty.
        RegwaccError: If no version of that set is approved.
    """
    by, reason = _required("--by", by), _required("--reason", reason)
    with _locked_for(method, year, progress):
        with open_market() as market:
            chosen = find_version(market.version_log, method, year, None)
        if chosen.state != "approved":
            raise RegwaccError(
                f"No version of {chosen.entry.method} {year} is approved, so none was revoked."
            )
        return _record(partial(Revocation, by=by, reason=reason), chosen.entry)


@contextmanager
def _locked_for(method: MethodChoice, year: int, progress: Progress) -> Iterator[None]:
    """Lock the home and bring its warehouse up to date, provided that this set is stored."""
    whole_number("The year", year)
    with open_market() as market:  # fail before anything is created
        find_version(market.version_log, method, year, None)
    with home_lock(progress=progress):
        ensure_in_sync(progress)
        yield


def _required(option: str, text: str) -> str:
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"{option} must not be empty, as it goes on record.")
    return " ".join(text.split())


def _record(kind: partial[Approval] | partial[Revocation], version: Version) -> StateChange:
    key = version.method, version.year
    with recording() as history:
        history.add_set_entry(
            kind, method=version.method, year=version.year, version=version.version
        )
    with open_market() as market:
        (row,) = version_rows([find_version(market.version_log, *key, version.version)], market)
        result = as_stored(market.version_log.applicable(*key), market)
    change = StateChange(row, result, folder(result), [])
    try:
        remove_draft_files(result)
        write_files(result, reports=result.state == "approved")
    except WarehouseError as error:
        change.failures.append(
            f"{error} The files in {change.folder} do not show the new state yet. `regwacc store "
            f"{version.year} --method {version.method}` writes them."
        )
    return change
