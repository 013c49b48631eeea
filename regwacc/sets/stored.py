"""Retrieval of a stored version of a set, and comparison with a newly derived one."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from regwacc.errors import InputError, RegwaccError
from regwacc.figures.figure import Figure, Origin
from regwacc.figures.notes import Kind, Note
from regwacc.figures.results import COLUMNS, FIELDS, INPUTS
from regwacc.figures.tables import as_floats
from regwacc.figures.wording import InputName, Label, Listing, Phrase
from regwacc.market.known import Market
from regwacc.method import file as method_file
from regwacc.method.model import Method
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet, Row, bound_suffix
from regwacc.sets.stored_names import stored_name
from warehouse import sets
from warehouse.database import Connection, reading
from warehouse.sets import Version

WARNING = "Warning: "


def stored_set(
    method: str | Path = method_file.DEFAULT,
    year: int | None = None,
    version: int | Literal["last"] = "last",
) -> ParameterSet:
    """Return a version of a parameter set as it was stored.

    Args:
        method: The name that the sets are stored under, or the path of the method's file, which
            need no longer exist. The default is `ee-2019`.
        year: The year that the set is for. By default it is the newest that is stored.
        version: The version number, counted from 1, or "last" for the newest.

    Returns:
        The stored figures and notes. They can be traced to their sources if the data known at the
        time still reproduces them.

    Raises:
        RegwaccError: If no set is stored for that method or year.
        InputError: If the set has no such version.
    """
    with reading() as connection:
        stored = _find(connection, _name(method, connection), year, version)
        defined = method_file.from_json(stored.set.method, stored.set.definition)
        result = _traced(stored, defined, connection) or _flat(stored, defined)
    return replace(result, as_of=None, version=stored.number, stored_at=stored.stored_at)


def _name(method: str | Path, connection: Connection | None) -> str:
    if str(method) in (*method_file.shipped(), *sets.definitions(connection)):
        return str(method)
    path, files = Path(method), sets.method_files(connection)
    if name := files.get(str(path.resolve())):
        return name
    name = method_file.name_of(path)
    if name not in files.values() or not path.is_file():
        return name
    return stored_name(method_file.load_method(path), connection)


def _find(connection: Connection | None, name: str, year: int | None, number: int | str) -> Version:
    versions = sets.versions(connection, name)
    if not versions:
        others = ", ".join(sets.definitions(connection))
        raise RegwaccError(
            f"No set of {name} is stored. "
            + (f"There are sets of {others}." if others else "`regwacc refresh` stores one.")
        )
    year = versions[-1].set.year if year is None else year
    of_year: list[Version] = [version for version in versions if version.set.year == year]
    if not of_year:
        years = ", ".join(dict.fromkeys(str(version.set.year) for version in versions))
        raise RegwaccError(f"No set of {name} is stored for {year}, only for {years}.")
    for candidate in of_year[::-1]:
        if number == "last" or number == candidate.number:
            return candidate
    raise InputError(f"{name} {year} has no version {number}; its last is {of_year[-1].number}.")


def _traced(stored: Version, method: Method, connection: Connection | None) -> ParameterSet | None:
    """Derive the set from the data known then, or return None if that gives other figures."""
    try:
        result = derive_set(method, stored.set.year, Market(connection, stored.stored_at))
    except InputError:
        return None
    if differences(stored.set, result) or len(stored.set.rows) != len(result.rows):
        return None
    derived = dict(zip(result.notes, result.remarks, strict=True))
    result.remarks = [derived.get(text) or _note(text) for text in stored.set.notes]
    return result


def _note(text: str) -> Note:
    return Note("final", text.removeprefix(WARNING), warning=text.startswith(WARNING))


def _flat(stored: Version, method: Method) -> ParameterSet:
    remarks = [*map(_note, stored.set.notes), Kind.CANNOT_BE_TRACED.note()]
    rows = [_flat_row(row, stored.number) for row in stored.set.rows]
    return ParameterSet(method, stored.set.year, rows, remarks=remarks)


def _flat_row(stored: Mapping[str, Any], version: int) -> Row:
    notes = [Note("provisional", "as stored.")] if stored["status"] == "provisional" else []
    figures = {
        name: Figure(
            None if stored[name] is None else Decimal(repr(stored[name])),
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


def differences(old: sets.StoredSet, new: ParameterSet) -> list[str]:
    """List how a set differs from a stored one: in its WACCs or, if they agree, in the rest."""
    stored = {(row["sector"], row["bound"]): row for row in old.rows}
    pairs = [
        (row.subject, stored[row.sector, row.bound], as_floats(record))
        for row, record in zip(new.rows, new.records(), strict=True)
        if (row.sector, row.bound) in stored
    ]
    # A version from before a field was added has none of it, which is no change.
    added = [n for n in FIELDS if n not in COLUMNS and all(r.get(n) is not None for r in old.rows)]
    for names in ["wacc_pct"], [*COLUMNS, "status"], added:
        changes: list[str] = [
            Phrase(
                "{row} {name} {was} -> {now}",
                "{row}, {name} from {was} to {now}",
                row=row,
                name=InputName(name),
                was=_shown(was[name]),
                now=_shown(now.get(name)),
            )
            for row, was, now in pairs
            for name in names
            if was[name] != now.get(name)
        ]
        if changes:
            return changes
    return [] if len(pairs) == len(stored) == len(new.rows) else ["it has other sectors"]


def _shown(value: Any) -> Any:
    if value is None:
        return "missing"
    return round(float(value), 10) if isinstance(value, Decimal | float) else value


def summarise_changes(changes: list[str]) -> str:
    """Summarise a list of changes as the first two and a count of the rest."""
    more = f", and {len(changes) - 2} more" if len(changes) > 2 else ""
    return Phrase("{first}{more}", first=Listing(changes[:2], ", "), more=more)


def as_of_warnings(result: ParameterSet, connection: Connection | None, at: datetime) -> list[Note]:
    """Return the warnings for a set that is derived as of a past time."""
    notes = []
    first = connection.execute("SELECT min(known_at) FROM loads").fetchone() if connection else None
    if not (first and first[0] and first[0] <= at):
        since = f"The first load is of {first[0]:%Y-%m-%d %H:%M} UTC." if first and first[0] else ""
        notes.append(Kind.NOTHING_LOADED_THEN.note(since=since))
    name = stored_name(result.method, connection)
    versions = sets.versions(connection, name)
    then = [v for v in versions if v.set.year == result.year and v.stored_at <= at]
    if then and not result.what_if and (changes := differences(then[-1].set, result)):
        note = Kind.STORED_ONE_DIFFERS.note(
            version=then[-1].number, how=summarise_changes(changes), year=result.year, method=name
        )
        notes.append(note)
    return notes
