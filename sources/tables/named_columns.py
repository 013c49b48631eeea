"""Find a table by its headings, identify its columns, and apply their units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sources.errors import BadInput
from sources.tables import currencies, vocabulary
from sources.tables.choices import Choices, found_headings, option
from sources.tables.heading_units import FACTORS, Dimension, HeadingUnit, unit_in, units_in_text
from sources.tables.sheets import Cell, Sheet, read_sheets
from sources.tables.shown import as_shown
from sources.tables.table import HEADER_WITHIN, Columns, Table, text

CHOSEN, OURS, KNOWN = range(3)  # how a heading was matched, the most certain first


@dataclass(frozen=True)
class TableKind:
    """The description of one kind of table: its columns, their headings and their units."""

    title: str  # "an asset register"
    section: str  # its section in headings.toml
    columns: Columns  # our names, with the headings that outrank those of headings.toml
    required: Sequence[str]
    units: Mapping[str, Dimension] = field(default_factory=dict)
    labels: Sequence[str] = ()  # no figure depends on these, so any matching column will do
    may_lack: Sequence[str] = ()  # here #N/A means a missing value, as in a publisher's data


class Match(NamedTuple):
    """A column whose heading matches one of our names; the best match sorts first."""

    rank: int
    preference: int
    place: int
    unit: HeadingUnit


Matches = dict[str, list[Match]]


def read_named(file: str, body: bytes, kind: TableKind, choices: Choices | None = None) -> Table:
    """Read the table of this kind, from any sheet and below any title rows."""
    choices, sheets = choices or Choices(), list(read_sheets(file, body))
    tops = [(sheet, *best_header(sheet, kind, choices)) for sheet in sheets]
    complete = [(sheet, top) for sheet, top, missing in tops if not missing]
    if not complete:
        sheet, top, missing = min(tops, key=lambda header: len(header[2]))
        raise _no_such_columns(sheet, top, missing, kind)
    if len(complete) > 1:
        names = " and ".join(f'"{sheet.name}"' for sheet, _ in complete)
        raise BadInput(f"{file}: the sheets {names} each hold such a table. Keep one.")
    [(sheet, top)] = complete
    table = _named_table(as_shown(sheet, body), top, kind, choices)
    if others := [f'"{other.name}"' for other in sheets if other is not sheet and other.rows]:
        table.notes.append(
            f"{file}: sheets not used, as they do not have its columns: {', '.join(others)}."
        )
    return table


def best_header(sheet: Sheet, kind: TableKind, choices: Choices) -> tuple[int, list[str]]:
    """Return the first row with the most required columns, and the names still missing."""
    candidates = []
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        titles = list(map(text, row))
        matches = _matches(titles, kind, choices)
        missing = [name for name in kind.required if name not in matches]
        if not missing:
            return index, []
        worded = sum(bool(re.search(r"[^\W\d]", title)) for title in titles)
        candidates.append((len(missing), -worded, index, missing))
    _, _, index, missing = min(candidates, default=(0, 0, 0, list(kind.required)))
    return index, missing


def _no_such_columns(sheet: Sheet, top: int, missing: list[str], kind: TableKind) -> BadInput:
    titles = list(map(text, sheet.rows[top])) if sheet.rows else []
    names = ", ".join(f'"{name}"' for name in missing)
    return BadInput(
        f"{sheet.where}: no column {names} in the first {HEADER_WITHIN} rows. "
        f"{found_headings(titles)} Say which it is with {' '.join(map(option, missing))}."
    )


def _matches(titles: Sequence[str], kind: TableKind, choices: Choices) -> Matches:
    matches: Matches = {}
    for name, spellings in kind.columns.items():
        for place in choices.places(name, spellings, titles):
            matches.setdefault(name, []).append(
                Match(CHOSEN, 0, place, units_in_text(titles[place]))
            )
    taken = {match.place for group in matches.values() for match in group}
    settled = {*matches, *filter(choices.is_absent, kind.columns)}
    for place, title in enumerate(titles):
        if place not in taken and (named := _recognise(title, place, kind)):
            name, match = named
            if name not in settled:
                matches.setdefault(name, []).append(match)
    return matches


def name_of(title: str, kind: TableKind) -> str:
    """Return our name for a column with this heading, or "" if it is unknown."""
    named = _recognise(title, 0, kind)
    return named[0] if named else ""


def _recognise(title: str, place: int, kind: TableKind) -> tuple[str, Match] | None:
    """Match a known heading that has nothing added but units and text in brackets."""
    ours = {
        vocabulary.key(heading): name
        for name, others in kind.columns.items()
        for heading in (name, *others)
    }
    words = vocabulary.words(re.sub(r"\(.*\)|\[.*\]", " ", title))
    bracketed = vocabulary.words(" ".join(re.findall(r"\(.*\)|\[.*\]", title)))
    if len(words) > 12:
        return None
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            core, beside = words[start : start + length], (*words[:start], *words[start + length :])
            name, preference = vocabulary.known(kind.section).get("".join(core), ("", 0))
            rank = OURS if "".join(core) in ours and not beside else KNOWN
            name = ours.get("".join(core), name)
            if name and (not beside or (name in kind.units and not unit_in(beside).unknown)):
                # Our own names end in their unit, and a bracket may not say otherwise.
                own_unit = core[-1:] if name in kind.units and core[-1] in ("years", "pct") else ()
                unit = unit_in([*own_unit, *beside, *bracketed])
                return name, Match(rank, preference, place, unit)
    return None


def _named_table(sheet: Sheet, top: int, kind: TableKind, choices: Choices) -> Table:
    below = sheet.rows[top + 1] if top + 1 < len(sheet.rows) else []
    unit_row = list(map(text, below)) if _is_unit_row(below) else []
    table = Table(sheet, top, skip=1 if unit_row else 0)
    matches = _matches(table.titles, kind, choices)
    for name, spellings in kind.columns.items():
        choices.mark_used(name, spellings, table.titles)
    table.headings = [""] * len(table.titles)
    by_column = {}
    for name in filter(matches.__contains__, kind.columns):
        match = _best_match(table, name, matches[name], kind)
        table.headings[match.place] = name
        if name in kind.units:
            by_column[name] = _unit_for(table, top, match, unit_row, kind.units[name])
    _apply_units(table, by_column, kind)
    amounts = {
        name: unit.currency for name, unit in by_column.items() if kind.units[name] == "amount"
    }
    currencies.refuse_several(table, amounts, choices)
    _refuse_units_by_row(table, kind)
    for name in (name for name in table.headings if name and name not in kind.labels):
        table.flag_errors(name, also_missing=name not in kind.may_lack)
    table.notes += [*unused_notes(table), *_not_applied(table, kind)]
    return table


def unused_notes(table: Table) -> list[str]:
    """Return a note that lists the table's unused columns, if there are any."""
    unused = [title for title in table.unused().values() if title]
    return [f"{table.where}: columns not used: {', '.join(unused)}."] if unused else []


def _not_applied(table: Table, kind: TableKind) -> Iterator[str]:
    """Yield a warning for each unused column that would change the result if it were applied."""
    for place, title in table.unused().items():
        is_amount = vocabulary.mentions("not_applied", kind.section, title)
        if is_amount or vocabulary.mentions("not_applied", "method", title):
            marks = {
                cell
                for cell in set(table.texts(place))
                if (is_amount and re.search("[1-9]|^#", cell))
                or vocabulary.mentions("not_applied", "other_method", cell)
            }
            if rows := [index for index, cell in enumerate(table.texts(place)) if cell in marks]:
                yield (
                    f'Warning: {table.where}: "{title}" is not applied, although it would change '
                    f"the result: {table.list_lines(rows)}."
                )


def _is_unit_row(row: list[Cell]) -> bool:
    by_cell = [unit_in(vocabulary.words(cell)) for cell in map(text, row) if cell]
    formats = re.compile(r"[dmy]+|date|text|jjjj|tt")
    return any(s.units or s.currency for s in by_cell) and not any(
        word for s in by_cell for word in s.unknown if not formats.fullmatch(word)
    )


def _best_match(table: Table, name: str, matches: list[Match], kind: TableKind) -> Match:
    in_months = [match for match in matches if "months" in match.unit.units]
    if len(matches) == 2 and len(in_months) == 1 and kind.units.get(name) == "years":
        [in_years] = [match for match in matches if match not in in_months]
        return in_years  # the table's reader adds the months
    first, *others = sorted(matches)
    rivals = [
        other
        for other in others
        if other.rank == first.rank and table.cells(other.place) != table.cells(first.place)
    ]
    if rivals and name not in kind.labels:
        titles = [table.titles[match.place] for match in (first, *rivals)]
        heading = titles[0] if titles[0] != titles[1] else f"#{first.place + 1}"
        both = " and ".join(f'"{title}"' for title in titles)
        raise BadInput(
            f'{table.where}: the columns {both} may each be "{name}". Say which, as in '
            f"{option(name, heading)}."
        )
    return first


def _unit_for(
    table: Table, top: int, match: Match, unit_row: list[str], dimension: Dimension
) -> HeadingUnit:
    """Return a column's unit from its heading and the row below, or else from the rows above."""
    under = unit_row[match.place] if match.place < len(unit_row) else ""
    head, below = match.unit, unit_in(vocabulary.words(under))
    unit = HeadingUnit((*head.units, *below.units), head.currency or below.currency, head.unknown)
    if dimension == "years" and "m" in vocabulary.words(f"{table.titles[match.place]} {under}"):
        return unit._replace(units=("months", *(u for u in unit.units if u != "millions")))
    if unit.units or unit.currency:
        return unit
    for row in reversed(table.sheet.rows[:top]):
        cells = list(map(text, row))
        over = unit_in(vocabulary.words(cells[match.place] if match.place < len(cells) else ""))
        if over.units and not over.unknown and FACTORS[over.units[0]][0] == dimension:
            return over._replace(unknown=unit.unknown)
        if dimension == "amount" and (scale := _scale_in_title(" ".join(cells))):
            return scale._replace(unknown=unit.unknown)
    return unit


def _scale_in_title(title: str) -> HeadingUnit | None:
    """Return the scale in a title such as "Amounts in EUR thousand", or None.

    A title that names a sum, such as "Assets above EUR 5 thousand", does not state a scale.
    """
    stated = units_in_text(title)
    scales = tuple(unit for unit in stated.units if FACTORS[unit][0] == "amount")
    is_about_amounts = stated.currency or re.search(r"\bin (thousands|millions)", title, re.I)
    without_dates = re.sub(r"\b(19|20)\d\d\b|\d+[./-]\d+[./-]", "", title)
    names_a_sum = re.search(r"[2-9]|[01]1", without_dates)
    if scales and is_about_amounts and not names_a_sum:
        return HeadingUnit(scales, stated.currency)
    return None


def _apply_units(table: Table, by_column: dict[str, HeadingUnit], kind: TableKind) -> None:
    for name, unit in by_column.items():
        title = table.title_of(name)
        if unit.unknown:
            raise BadInput(
                f'{table.where}: in the heading "{title}", "{" ".join(unit.unknown)}" may be a '
                f"unit, and is none that we know. If it is no unit, give {option(name, title)}."
            )
        try:
            table.factors[name] = unit.factor(kind.units[name])
        except ValueError as error:
            raise BadInput(f'{table.where}: the column "{title}" {error}.') from None
        table.units[name] = " of ".join(filter(None, [unit.in_words(), unit.currency]))


def _refuse_units_by_row(table: Table, kind: TableKind) -> None:
    """Raise BadInput if a column gives each row's unit, as it would otherwise be ignored."""
    for place, title in table.unused().items():
        cells = set(table.cells(place))
        if len(cells) > len(FACTORS):
            continue
        written = (cell for cell in map(text, cells) if not re.fullmatch(r".?|0[.,]0+", cell))
        by_cell = [unit_in(vocabulary.words(cell)) for cell in written]
        if any(stated.unknown for stated in by_cell):
            continue
        for unit in (unit for stated in by_cell for unit in stated.units):
            dimension, factor = FACTORS[unit]
            if factor != 1 and dimension in kind.units.values():
                raise BadInput(
                    f'{table.where}: the column "{title}" says that some rows are in '
                    f"{unit.replace('_', ' ')}. Give one unit, in the heading."
                )


def taken_as(table: Table, kind: TableKind, dates: str = "", count: int = 0) -> str:
    """Return a one-line summary of how the table, or one of `count` rows, was interpreted."""
    columns = []
    for name in filter(table.has, kind.columns):
        title = table.title_of(name)
        dimension = kind.units.get(name, "amount")
        unit = table.units.get(name) or ("" if dimension == "amount" else dimension)
        heading = "" if title == name else f' from "{title}"'
        columns.append(f"{name}{heading}" + (f" in {unit}" if unit else ""))
    count = count or len(table.rows)
    rows = f"{count:,} row{'' if count == 1 else 's'}"
    return (
        f"{table.where}: taken as {kind.title}, {', '.join(filter(None, [rows, dates]))}, with "
        f"{', '.join(columns)}."
    )
