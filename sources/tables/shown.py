"""What a spreadsheet shows beyond its cells' values: errors, per cent signs, merges and its epoch.

Users' tables are read with all this. Damodaran's are not, as his errors mean only a missing figure.
"""

import io
import re
from dataclasses import dataclass, field
from datetime import date
from html import unescape

from sources.errors import BadInput
from sources.tables.cell_errors import UNSAVED
from sources.tables.dates import EXCEL_EPOCH
from sources.tables.sheets import Merge, Sheet
from sources.tables.workbooks import OLE, column_number, part_of, sheet_xml

Place = tuple[int, int]  # a line, which counts from 1, and a column, which counts from 0

MAC_EPOCH = date(1904, 1, 1)
# A cell that has a formula or an error, with its attributes and its content.
SPECIAL_CELL = re.compile(
    rb'<(?:\w+:)?c( [^>]*(?<!/))>(?:(?<= t="e">)|(?=\s*<(?:\w+:)?f\b)|(?=\s*<(?:\w+:)?v>#))'
    rb"(.*?)</(?:\w+:)?c>",
    re.S,
)
SAVED_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^>]*(?<!/)>([^<]+)<")
MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Shown:
    errors: dict[Place, str] = field(default_factory=dict)
    per_cents: list[Place] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    epoch: date = EXCEL_EPOCH


def as_shown(sheet: Sheet, body: bytes) -> Sheet:
    """Complete a sheet of the file `body` with what its user sees. Excel keeps 1.41% as 0.0141."""
    if sheet.delimiter or not sheet.rows:
        return sheet
    try:
        read = _of_xls if body.startswith(OLE) else _of_ods if _is_ods(body) else _of_xlsx
        shown = read(body, sheet.name)
    except Exception as error:  # each library has errors of its own, and lets others through
        raise BadInput(f"{sheet.where}: its formats cannot be read ({error}).") from error
    rows = dict(zip(sheet.lines, sheet.rows, strict=False))
    for (line, column), error_text in shown.errors.items():
        row = rows.setdefault(line, [])  # a row of nothing but errors may lie beyond the values
        row += [""] * (column + 1 - len(row))
        row[column] = error_text
    sheet.lines = sorted(rows)
    sheet.rows = [rows[line] for line in sheet.lines]
    for line, column in shown.per_cents:
        row = rows.get(line, [])
        if column < len(row) and type(row[column]) in (int, float):
            row[column] = f"{row[column] * 100:.12f}%"
    sheet.merges, sheet.days_after_1900 = shown.merges, (shown.epoch - EXCEL_EPOCH).days
    return sheet


def _is_ods(body: bytes) -> bool:
    return b"opendocument" in part_of(body, "mimetype")


def _has_per_cent_sign(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _of_xlsx(body: bytes, name: str) -> Shown:
    xml, shown = sheet_xml(body, name), Shown()
    has_any = re.search(rb't="e"|[<:]f[ >/]', xml)
    for attributes, content in SPECIAL_CELL.findall(xml) if has_any else ():
        if at := re.search(rb' r="([A-Z]+)(\d+)"', attributes):
            place, value = (int(at[2]), column_number(at[1]) - 1), SAVED_VALUE.search(content)
            if value and b't="e"' in attributes:
                shown.errors[place] = unescape(value[1].decode())
            elif not value and b't="str"' not in attributes:  # that formula gave an empty text
                shown.errors[place] = UNSAVED
    for letters, first, last in MERGE.findall(xml):
        shown.merges.append(Merge(int(first), int(last), column_number(letters) - 1))
    if re.search(rb'date1904="(1|true)"', part_of(body, "xl/workbook.xml")):
        shown.epoch = MAC_EPOCH
    if re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', part_of(body, "xl/styles.xml")):
        import openpyxl

        formats = openpyxl.load_workbook(io.BytesIO(body), read_only=True, data_only=True)[name]
        formats.reset_dimensions()
        shown.per_cents = [
            (cell.row, cell.column - 1)
            for row in formats.iter_rows()
            for cell in row
            if cell.value is not None and _has_per_cent_sign(cell.number_format)
        ]
    return shown


def _of_xls(body: bytes, name: str) -> Shown:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    book = xlrd.open_workbook(file_contents=body, logfile=io.StringIO(), **options)
    sheet, shown = book.sheet_by_name(name), Shown()
    for line, row in enumerate(sheet.get_rows(), 1):
        for column, cell in enumerate(row):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                shown.errors[line, column] = xlrd.error_text_from_code[cell.value]
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                if style and _has_per_cent_sign(style.format_str or ""):
                    shown.per_cents.append((line, column))
    shown.merges = [Merge(first + 1, last, column) for first, last, column, _ in sheet.merged_cells]
    shown.epoch = MAC_EPOCH if book.datemode else EXCEL_EPOCH
    return shown


def _of_ods(body: bytes, name: str) -> Shown:
    from lxml import etree

    document, shown, line = etree.fromstring(part_of(body, "content.xml")), Shown(), 1
    for null_date in document.iter(f"{ODS_TABLE}null-date"):
        shown.epoch = date.fromisoformat(null_date.get(f"{ODS_TABLE}date-value", "1899-12-30")[:10])
    tables = {table.get(f"{ODS_TABLE}name"): table for table in document.iter(f"{ODS_TABLE}table")}
    for row in tables[name].iter(f"{ODS_TABLE}table-row"):
        lines, column = range(line, line + int(row.get(f"{ODS_TABLE}number-rows-repeated", 1))), 0
        for cell in row:
            facts = {(etree.QName(key).localname, value) for key, value in cell.items()}
            by_name = dict(facts)
            columns = range(column, column + int(by_name.get("number-columns-repeated", 1)))
            places = ((each, place) for each in lines for place in columns)
            if ("value-type", "error") in facts:
                shown.errors |= dict.fromkeys(places, "".join(cell.itertext()).strip())
            elif "formula" in by_name and "value-type" not in by_name and not len(cell):
                shown.errors |= dict.fromkeys(places, UNSAVED)
            elif ("value-type", "percentage") in facts:
                shown.per_cents += places
            if spanned := by_name.get("number-rows-spanned"):
                shown.merges.append(Merge(line, line + int(spanned) - 1, column))
            column = columns.stop
        line = lines.stop
    return shown
