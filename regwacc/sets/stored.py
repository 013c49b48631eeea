"""Read a stored version of a set, with its state."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from regwacc.errors import InputError, RegwaccError
from regwacc.figures.figure import Figure, Origin
from regwacc.figures.notes import NOT_IN_FORCE, Kind, Note
from regwacc.figures.results import FIELDS, INPUTS
from regwacc.figures.wording import Label
from regwacc.market.known import Market, open_market
from regwacc.method.model import Method
from regwacc.sets.changes import differences
from regwacc.sets.derivation import derive_set
from regwacc.sets.in_force import assess
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.record import read_record
from regwacc.sets.row import Row, bound_suffix
from regwacc.sets.stored_names import current_method, method_of, name_of_choice
from regwacc.settings import default_method
from warehouse.archive.entries import Revocation, Version
from warehouse.version_log import Stored, VersionLog

VersionChoice = int | Literal["last"]

WARNING = "Warning: "


def stored_set(
    method: str | Path | None = None,
    year: int | None = None,
    version: int | Literal["last"] = "last",
) -> ParameterSet:
    """Return a version of a parameter set as it was stored.

    Args:
        method: The name that the sets are stored under, or the path of the method's file, which
            need no longer exist. The default is the home's.
        year: The year that the set is for. By default it is the newest that is stored.
        version: The version number, counted from 1, or "last" for the newest.

    Returns:
        The stored figures, with their tree and their notes. Versions 0.1 and 0.2 stored no tree, so
        theirs is derived again from the data known at the time.

    Raises:
        RegwaccError: If no set is stored for that method or year.
        InputError: If the set has no such version.
    """
    with open_market() as market:
        return as_stored(find_version(market.version_log, method, year, version), market)


def find_version(
    log: VersionLog,
    method: str | Path | Method | None,
    year: int | None,
    version: VersionChoice | None,
) -> Stored:
    """Return a stored version. With no `version`, it is the approved one, or else the newest."""
    name = name_of_choice(default_method() if method is None else method, log)
    years = [own_year for own_name, own_year in log.sets() if own_name == name]
    if not years:
        others = ", ".join(sorted(log.newest))
        raise RegwaccError(
            f"No set of {name} is stored. "
            + (f"There are sets of {others}." if others else "`regwacc store` stores one.")
        )
    year = years[-1] if year is None else year
    if year not in years:
        listed = ", ".join(map(str, years))
        raise RegwaccError(f"No set of {name} is stored for {year}, only for {listed}.")
    if version is None:
        return log.applicable(name, year)
    versions = log.versions(name, year)
    for stored in versions[::-1]:
        if version in ("last", stored.entry.version):
            return stored
    raise InputError(
        f"{name} {year} has no version {version}; its last is {versions[-1].entry.version}."
    )


def as_stored(stored: Stored, market: Market) -> ParameterSet:
    """Return the set of a stored version, with notes on its approval or on the approved one."""
    version, (_, approval, revocation) = stored.entry, stored
    method = method_of(version)
    # Earlier releases did not store what a method extends, so that is taken from its file.
    lineage = method if method.files else _todays_file(version.method, market.version_log)
    if (result := read_record(version.record, method, version.year)) is None:
        method = replace(method, parent=lineage and lineage.parent)
        result = derived_again(version, method, market) or _flat(version, method, market)
        if version.record:
            result.remarks.append(Kind.RECORD_LOST.note(file=f"raw/sets/{version.record}.json.gz"))
    result = replace(
        result, as_of=None, version=version.version, stored_at=version.stored_at, stored=stored,
        data_of=version,
    )  # fmt: skip
    if approval and not revocation:
        if lineage and not lineage.extends_shipped():  # the approval is its publication
            result.remarks = [note for note in result.remarks if note.kind not in NOT_IN_FORCE]
            result.in_force = {row.sector: True for row in result.rows if row.status != "missing"}
        reference = f", under the reference {approval.reference}" if approval.reference else ""
        note = Kind.APPROVED.note(
            version=version.version, by=approval.by, day=approval.at.date(), reference=reference
        )
        result.remarks.insert(0, note)
        return result
    if revocation:
        result.remarks.insert(0, revocation_note(revocation))
    approved = market.version_log_then.approved(version.method, version.year)
    return beside_approved(result, as_stored(approved, market)) if approved else result


def revocation_note(entry: Revocation) -> Note:
    """Return the note that says who revoked an approval, when and why."""
    day = entry.at.date()
    return Kind.REVOKED.note(version=entry.version, by=entry.by, day=day, reason=entry.reason)


def beside_approved(result: ParameterSet, approved: ParameterSet) -> ParameterSet:
    """Mark a set that is not the approved one. Two different rates are never both in force."""
    result.remarks.insert(0, Kind.NOT_THE_APPROVED.note(version=approved.version))
    for sector in result.in_force or {}:
        if approved.is_in_force(sector) and _rates(approved, sector) != _rates(result, sector):
            result.in_force = (result.in_force or {}) | {sector: False}
    return result


def _rates(result: ParameterSet, sector: str) -> list[Decimal | None]:
    return [row["applied_wacc_pct"] for row in result.sector(sector)]


def _todays_file(name: str, log: VersionLog) -> Method | None:
    with contextlib.suppress(InputError):
        if (current := current_method(name, log)).path:
            return current
    return None


def derived_again(version: Version, method: Method, market: Market) -> ParameterSet | None:
    """Derive a version from the data known then, or return None if that gives other figures."""
    try:
        result = derive_set(method, version.year, market.data_of(version))
    except InputError:
        return None
    if differences(version, result) or len(version.rows) != len(result.rows):
        return None
    derived = dict(zip(result.notes, result.remarks, strict=True))
    result.remarks = [derived.get(text) or _note(text) for text in version.notes]
    return result


def _flat(version: Version, method: Method, market: Market) -> ParameterSet:
    notes = [*map(_note, version.notes), Kind.CANNOT_BE_TRACED.note()]
    rows = [_flat_row(row, version.version) for row in version.rows]
    result = ParameterSet(method, version.year, rows, remarks=notes)
    result.in_force, _ = assess(result, market.data_of(version))
    return result


def _note(text: str) -> Note:
    return Note("final", text.removeprefix(WARNING), warning=text.startswith(WARNING))


def _flat_row(stored: Mapping[str, Any], version: int) -> Row:
    notes = [Note("provisional", "as stored.")] if stored["status"] == "provisional" else []
    figures = {
        name: Figure(
            None if stored.get(name) is None else Decimal(repr(stored[name])),
            Label(stored["sector"], name, bound_suffix(stored["bound"])),
            origin=Origin("stored set", f"version {version}"),
            notes=notes if "wacc" in name else [],
            rule="As it was stored",
        )
        for name in FIELDS
        if name in ("wacc_pct", "applied_wacc_pct") or stored.get(name) is not None
    }
    inputs = {name: figure for name, figure in figures.items() if name in INPUTS}
    return Row(stored["sector"], stored["bound"], inputs, figures)
