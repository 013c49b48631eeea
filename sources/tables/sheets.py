"""Read a file into rows of cells, from any common CSV dialect or from xls, xlsx or ods."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sources.errors import BadInput
from sources.http.pages import is_html
from sources.tables.workbooks import OLE, ZIP, workbook_sheets

Cell = Any  # text from a CSV file; also numbers, dates and booleans from a workbook

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ["cp1252", "cp1257", "cp1250", "cp1251", "cp850", "mac_roman"]


class Merge(NamedTuple):
    """A merged cell, by its lines and by the index of its first column."""

    first: int
    last: int
    column: int


@dataclass
class Sheet:
    """The rows of a CSV file or of one sheet of a workbook."""

    file: str
    rows: list[list[Cell]]
    lines: Sequence[int]
    name: str = ""
    delimiter: str = ""
    ends_mid_line: bool = False
    notes: list[str] = field(default_factory=list)
    merges: Sequence[Merge] = ()
    days_after_1900: int = 0  # by which the workbook's day numbers start later than the usual ones

    @property
    def where(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file


def is_workbook(body: bytes) -> bool:
    return body.startswith((ZIP, OLE))


def read_sheets(file: str, body: bytes, first: Sequence[str] = ()) -> Iterator[Sheet]:
    """Yield the file's sheets lazily, starting with those named in `first`."""
    if not body.removeprefix(codecs.BOM_UTF8).strip():
        raise BadInput(f"{file}: it is empty.")
    if is_html(body):
        raise BadInput(f"{file}: it is an HTML page, not data.")
    if is_workbook(body):
        for name, rows, lines in workbook_sheets(file, body, first):
            yield Sheet(file, rows, lines, name)
    else:
        yield _delimited(file, body)


def _decode(file: str, body: bytes) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in MARKS.items() if body.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and body[:200].count(0) > len(body[:200]) / 3:
        encoding = "utf-16-le" if body[0] else "utf-16-be"
    try:
        return body.decode(encoding), []
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise BadInput(f"{file}: the {encoding} text is cut off or damaged.") from None
    from charset_normalizer import from_bytes

    fits = from_bytes(body, cp_isolation=CODE_PAGES, threshold=1.0)
    best = fits.best()
    if best is None:
        raise BadInput(f"{file}: it is neither text nor a workbook.")
    # A few accented letters fit many code pages equally well; then take the most common one.
    close = {n for fit in fits if fit.chaos <= best.chaos + 0.05 for n in fit.could_be_from_charset}
    page = next((name for name in CODE_PAGES if name in close), best.encoding)
    return body.decode(page), [f"{file}: not UTF-8; read as {page}, so check accented names."]


def _delimiter(text: str) -> str:
    """Return the delimiter that splits the most lines; a comma loses ties, as it may be decimal."""
    sample = [line for line in re.sub(r'"[^"]*"', "q", text[:30_000]).splitlines() if line.strip()]

    def lines_alike(delimiter: str) -> tuple[bool, int]:
        counts = Counter(line.count(delimiter) for line in sample)
        del counts[0]
        return counts.total() > len(sample) / 2, counts.total() if delimiter != "," else 0

    best = max("\t;|,", key=lines_alike)
    return best if lines_alike(best)[0] else max(",\t;|", key="".join(sample).count)


def _delimited(file: str, body: bytes) -> Sheet:
    text, notes = _decode(file, body)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise BadInput(f"{file}: it is neither text nor a workbook.")
    declared = re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.I)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] in ",;\t|" else _delimiter(text)
    ends_mid_line = not text.endswith(("\n", "\r"))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise BadInput(f"{file}, line {lines[-1]}: a quote is never closed ({error}).") from error
    if text.count('"') % 2 and rows and rows[-1] and _open_quote(text, rows[-1][-1]):
        raise BadInput(f"{file}, line {lines[-2]}: a quote is never closed; is the file cut off?")
    return Sheet(file, rows, lines, "", delimiter, ends_mid_line, notes)


def _open_quote(text: str, last_cell: str) -> bool:
    return text.endswith('"' + last_cell.replace('"', '""'))
