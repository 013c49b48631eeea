"""Read the values of a workbook's sheets, in memory that follows the cells that hold something."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from typing import Any

from python_calamine import CalamineWorkbook

from sources.errors import BadInput
from sources.limits import MB, SHEET_CELLS, UNPACKED_BYTES

Rows = list[list[Any]]

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# calamine is fast, but fills the whole rectangle up to the furthest cell. It reads a sheet unless
# that rectangle is both large and nearly empty.
SMALL_AREA, EMPTIEST = 1_000_000, 20
MOST_EMPTY_ROWS = 50  # of a longer run, the rest is left out
FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
ROW_OF_A_CELL = re.compile(rb' r="[A-Z]+(\d+)"')


def workbook_sheets(
    file: str, body: bytes, first: Sequence[str]
) -> Iterator[tuple[str, Rows, Sequence[int]]]:
    """Yield each sheet's name, rows and line numbers, starting with those named in `first`."""
    if body.startswith(ZIP):
        _refuse_oversized(file, body)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(body))
        for name in sorted(book.sheet_names, key=lambda name: name.strip().lower() not in first):
            if _is_sparse(sheet_xml(body, name)):
                yield name, *_sparse_rows(file, body, name)
            else:
                rows: Rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                yield name, rows, range(1, len(rows) + 1)
    except (GeneratorExit, KeyboardInterrupt, SystemExit, BadInput):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise BadInput(f"{file}: the workbook is cut off, damaged or locked ({error}).") from error


def part_of(body: bytes, path: str) -> bytes:
    """Return a file from within a zipped workbook, or nothing if it has none of that name."""
    if not body.startswith(ZIP):
        return b""
    with zipfile.ZipFile(io.BytesIO(body)) as package:
        return package.read(path) if path in package.namelist() else b""


def sheet_xml(body: bytes, name: str) -> bytes:
    """Return the XML of a sheet of an xlsx file, or nothing for a file of another kind."""
    if not (book := part_of(body, "xl/workbook.xml")):
        return b""
    from lxml import etree

    sheets = {sheet.get("name"): sheet for sheet in etree.fromstring(book).iter("{*}sheet")}
    link = next(value for key, value in sheets[name].items() if key.endswith("}id"))
    links = etree.fromstring(part_of(body, "xl/_rels/workbook.xml.rels"))
    target = next(each.get("Target") for each in links if each.get("Id") == link)
    return part_of(body, posixpath.join("/xl", target).lstrip("/"))


def column_number(letters: bytes) -> int:
    """Return the number of a column, which is 1 for A."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _is_sparse(xml: bytes) -> bool:
    end = max(xml.rfind(b"</c>"), xml.rfind(b":c>"))
    last_row = ROW_OF_A_CELL.match(xml, max(xml.rfind(b' r="', 0, end), 0))
    width = max(map(column_number, set(FAR_COLUMN.findall(xml))), default=26)
    area = width * int(last_row[1]) if last_row else 0
    return area > SMALL_AREA and area > EMPTIEST * xml.count(b"c>")


def _sparse_rows(file: str, body: bytes, name: str) -> tuple[Rows, list[int]]:
    """Read a sheet row by row, each only as far as its own last value."""
    import openpyxl

    sheet = openpyxl.load_workbook(io.BytesIO(body), read_only=True, data_only=True)[name]
    sheet.reset_dimensions()
    rows, lines, last_filled, size = list[list[Any]](), [], 0, 0
    for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if (size := size + len(cells)) > SHEET_CELLS:
            raise BadInput(
                f'{file}, sheet "{name}": its rows reach past the limit of {SHEET_CELLS:,} cells. '
                "Delete the stray cells outside the table."
            )
        row = ["" if cell is None else _as_calamine_gives(cell) for cell in cells]
        while row and row[-1] == "":
            row.pop()
        last_filled = line if row else last_filled
        if line - last_filled <= MOST_EMPTY_ROWS:
            rows.append(row)
            lines.append(line)
    return rows, lines


def _as_calamine_gives(cell: Any) -> Any:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date()
    return float(cell) if type(cell) is int else cell


def _refuse_oversized(file: str, body: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as package:
            parts = package.infolist()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise BadInput(f"{file}: the workbook is cut off or damaged ({error}).") from error
    if sum(part.file_size for part in parts) > UNPACKED_BYTES:
        raise BadInput(f"{file}: unpacks to more than the limit of {UNPACKED_BYTES // MB} MB.")
    if not any(part.filename.startswith(("xl/", "content.xml")) for part in parts):
        raise BadInput(f"{file}: it is a zip file, but no workbook. Unpack it, and give its table.")
