"""A stored version of a set, as it was stored."""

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
    """`method` is the name that it is stored under, or its file, which need not be there still.

    Without `year`, the newest that is stored.
    """
    with reading() as connection:
        found = _find(connection, _name(method, connection), year, version)
        defined = method_file.from_json(found.set.method, found.set.definition)
        result = _unfolded(found, defined, connection) or _flat(found, defined)
    return replace(result, as_of=None, version=found.number, stored_at=found.stored_at)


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
    every = sets.versions(connection, name)
    if not every:
        others = ", ".join(sets.definitions(connection))
        raise RegwaccError(
            f"No set of {name} is stored. "
            + (f"There are sets of {others}." if others else "`regwacc refresh` stores one.")
        )
    year = every[-1].set.year if year is None else year
    own: list[Version] = [version for version in every if version.set.year == year]
    if not own:
        years = ", ".join(dict.fromkeys(str(version.set.year) for version in every))
        raise RegwaccError(f"No set of {name} is stored for {year}, only for {years}.")
    for found in own[::-1]:
        if number == "last" or number == found.number:
            return found
    raise InputError(f"{name} {year} has no version {number}; its last is {own[-1].number}.")


def _unfolded(found: Version, method: Method, connection: Connection | None) -> ParameterSet | None:
    """The tree from what was known then, if that gives the very figures that were stored."""
    try:
        result = derive_set(method, found.set.year, Market(connection, found.stored_at))
    except InputError:
        return None
    if differences(found.set, result) or len(found.set.rows) != len(result.rows):
        return None
    derived = dict(zip(result.notes, result.remarks, strict=True))
    result.remarks = [derived.get(text) or _note(text) for text in found.set.notes]
    return result


def _note(text: str) -> Note:
    return Note("final", text.removeprefix(WARNING), warning=text.startswith(WARNING))


def _flat(found: Version, method: Method) -> ParameterSet:
    remarks = [_note(text) for text in found.set.notes]
    remarks.append(Kind.CANNOT_BE_TRACED.note())
    rows = [_flat_row(stored, found.number) for stored in found.set.rows]
    return ParameterSet(method, found.set.year, rows, remarks=remarks)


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
    """How a set differs from a stored one: in its WACCs, or if those agree in anything else."""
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


def in_short(changes: list[str]) -> str:
    more = f", and {len(changes) - 2} more" if len(changes) > 2 else ""
    return Phrase("{first}{more}", first=Listing(changes[:2], ", "), more=more)


def on_the_moment(result: ParameterSet, connection: Connection | None, at: datetime) -> list[Note]:
    """What a reader of a set as of a moment must be warned of."""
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
            version=then[-1].number, how=in_short(changes), year=result.year, method=name
        )
        notes.append(note)
    return notes
