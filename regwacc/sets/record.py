"""The record of a stored version: its tree of exact figures, its notes and its method's files.

The record is JSON in the archive, and a stored format. A figure names its parents by their places
in the list. A text that is worded for two readers keeps its type and its arguments.
"""

from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec

from regwacc.figures import wording
from regwacc.figures.figure import Figure, Origin
from regwacc.figures.notes import Kind, MissingFigure, Note, Status
from regwacc.figures.periods import Period
from regwacc.figures.returns import Returns
from regwacc.method.model import Method, MethodFile
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from warehouse.archive import contents

Text = Any  # a string, or an object with the `type`, the `text` and the attributes of a Term


class _Note(msgspec.Struct, omit_defaults=True):
    kind: str | None
    status: Status
    text: Text
    series: Text = ""
    warning: bool = False
    missing: list[tuple[str, str, bool, str]] = []


class _Source(msgspec.Struct, frozen=True, omit_defaults=True):
    publisher: str
    citation: str = ""
    file: str = ""
    sha256: str = ""
    fetched_at: datetime | None = None


class _Figure(msgspec.Struct, omit_defaults=True):
    value: Decimal | None
    label: Text = ""
    op: str = ""
    parents: list[int] = []
    places: int = 0
    source: int | None = None
    notes: list[_Note] = []
    series: Text = ""
    period: str = ""
    rule: Text = ""
    cite: str = ""
    how: str = ""
    returns: Returns | None = None


class _Row(msgspec.Struct):
    sector: str
    bound: str
    inputs: dict[str, int]
    figures: dict[str, int]


class _MethodFiles(msgspec.Struct):
    method_files: list[MethodFile]


class _Record(_MethodFiles):
    sources: list[_Source]
    figures: list[_Figure]
    rows: list[_Row]
    notes: list[_Note]
    in_force: dict[str, bool] | None


def keep_record(result: ParameterSet) -> str:
    """Put a set's record in the archive, and return its hash."""
    places = {figure: place for place, figure in enumerate(_every_figure(result))}
    sources = {
        origin: place
        for place, origin in enumerate(dict.fromkeys(f.origin for f in places if f.origin))
    }

    def by_place(figures: dict[str, Figure]) -> dict[str, int]:
        return {name: places[figure] for name, figure in figures.items()}

    def encoded(figure: Figure) -> _Figure:
        return _Figure(
            figure.value, _encode(figure.label), figure.op, [places[p] for p in figure.parents],
            figure.places, sources[figure.origin] if figure.origin else None,
            list(map(_encode_note, figure.notes)), _encode(figure.series), str(figure.period),
            _encode(figure.rule), str(figure.cite), figure.how, figure.returns,
        )  # fmt: skip

    record = _Record(
        list(result.method.files),
        [_Source(*origin) for origin in sources],
        list(map(encoded, places)),
        [_Row(r.sector, r.bound, by_place(r.inputs), by_place(r.figures)) for r in result.rows],
        list(map(_encode_note, result.remarks)),
        result.in_force,
    )
    return contents.keep("sets", msgspec.json.encode(record))


def _every_figure(result: ParameterSet) -> list[Figure]:
    seen: set[Figure] = set()
    tops = (top for row in result.rows for top in (*row.inputs.values(), *row.figures.values()))
    return [figure for top in tops for figure in top.walk(seen)]


def method_files(digest: str) -> tuple[MethodFile, ...]:
    """Return the method files in the record with this hash, or none if there is no such record."""
    content = contents.read("sets", digest)
    return tuple(msgspec.json.decode(content, type=_MethodFiles).method_files) if content else ()


def read_record(digest: str, method: Method, year: int) -> ParameterSet | None:
    """Return the set in the record with this hash, or None if there is no such record."""
    if not (content := contents.read("sets", digest)):
        return None
    record = msgspec.json.decode(content, type=_Record)
    sources = [Origin(*msgspec.structs.astuple(source)) for source in record.sources]
    figures: list[Figure] = []
    for stored in record.figures:
        figure = Figure(
            stored.value, _decode(stored.label), op=stored.op,
            parents=[figures[place] for place in stored.parents], places=stored.places,
            origin=None if stored.source is None else sources[stored.source],
            notes=map(_decode_note, stored.notes), series=_decode(stored.series),
            period=stored.period and Period(stored.period), rule=_decode(stored.rule),
            cite=stored.cite, how=stored.how, returns=stored.returns,
        )  # fmt: skip
        figures.append(figure)

    def by_name(places: dict[str, int]) -> dict[str, Figure]:
        return {name: figures[place] for name, place in places.items()}

    rows = [Row(r.sector, r.bound, by_name(r.inputs), by_name(r.figures)) for r in record.rows]
    notes = list(map(_decode_note, record.notes))
    return ParameterSet(method, year, rows, remarks=notes, in_force=record.in_force)


def _encode_note(note: Note) -> _Note:
    missing = [(str(m.series), str(m.period), m.can_be_typed, m.meaning) for m in note.lacks]
    kind = note.kind.name if note.kind else None
    return _Note(kind, note.status, _encode(note.text), _encode(note.series), note.warning, missing)


def _decode_note(note: _Note) -> Note:
    missing = tuple(MissingFigure(*figure) for figure in note.missing)
    kind = Kind.__members__.get(note.kind or "")
    return Note(note.status, _decode(note.text), _decode(note.series), note.warning, missing, kind)


def _encode(value: object) -> Text:
    if isinstance(value, wording.Term):
        attributes = {name: _encode(item) for name, item in vars(value).items()}
        return {"type": type(value).__name__, "text": str(value), "attributes": attributes}
    if isinstance(value, dict):
        return {"arguments": {name: _encode(item) for name, item in value.items()}}
    if isinstance(value, tuple):
        return list(map(_encode, value))
    return None if value is None else str(value)


def _decode(value: Text) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if not isinstance(value, dict):
        return value
    if "arguments" in value:
        return {name: _decode(item) for name, item in value["arguments"].items()}
    term = str.__new__(getattr(wording, value["type"]), value["text"])
    vars(term).update({name: _decode(item) for name, item in value["attributes"].items()})
    return term
