"""The style that the workbooks share. Text is always written as text, never as a formula."""

import io
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter

INK = "#1F3A4D"
STYLES: dict[str, dict[str, Any]] = {
    "text": {"text_wrap": True},
    "title": {"bold": True, "font_size": 14, "font_color": INK},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5"},
    "total": {"bold": True, "top": 1, "bg_color": "#EAF0F4"},
    "flag": {"bold": True, "font_color": "#9A4A00"},
}


class Cell(NamedTuple):
    value: Any
    style: str = "text"
    number_format: str = "General"
    formula: str = ""


def decimals(places: int) -> str:
    return f"0.{'0' * places}".rstrip(".")


class Book:
    def __init__(self, title: str) -> None:
        self.title, self.content = title, io.BytesIO()
        self.book = xlsxwriter.Workbook(self.content, {"in_memory": True})
        self.book.set_properties({"title": title[:250]})
        self.formats: dict[tuple[str, str, bool], Any] = {}

    def sheet(
        self,
        name: str,
        columns: Sequence[tuple[str, int]],
        rows: Sequence[Sequence[Any]],
        frozen_columns: int = 1,
        fits_one_page: bool = True,
    ) -> None:
        """Add a sheet with a title in row 1, the headings in row 2, and the rows from row 3."""
        sheet = self.book.add_worksheet(name)
        self._write(sheet, 0, 0, Cell(f"{name}: {self.title}", "title"))
        cells = [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in rows]
        numeric = [
            any(
                c.formula or isinstance(c.value, Decimal | float)
                for row in cells
                for c in row[i : i + 1]
            )
            for i in range(len(columns))
        ]
        for index, (_, width) in enumerate(columns):
            sheet.set_column(index, index, width)
        for number, row in enumerate([[Cell(title, "header") for title, _ in columns], *cells], 1):
            lines = 1
            for index, cell in enumerate(row):
                self._write(sheet, number, index, cell, numeric[index])
                if isinstance(cell.value, str):  # previewers do not fit a row to its text
                    lines = max(lines, 1 + int(len(cell.value) * 1.05) // columns[index][1])
            sheet.set_row(number, min(400, 15 * lines + 1))
        sheet.freeze_panes(2, frozen_columns)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1 if fits_one_page else 0, 0)
        sheet.repeat_rows(0, 1)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")

    def _write(self, sheet: Any, row: int, column: int, cell: Cell, right: bool = False) -> None:
        value, style, number_format, formula = cell
        if isinstance(value, datetime):
            value = f"{value:%Y-%m-%d %H:%M:%S}"
        if (key := (style, number_format, right)) not in self.formats:
            look = {"valign": "top", "num_format": number_format, "indent": 1}
            look |= {"align": "right" if right else "left"}
            rule = {} if style == "title" else {"bottom": 1, "bottom_color": "#DDE3E8"}
            self.formats[key] = self.book.add_format(look | rule | STYLES[style])
        if formula:
            sheet.write_formula(row, column, f"={formula}", self.formats[key], float(value))
        elif isinstance(value, Decimal | float | int):
            sheet.write_number(row, column, float(value), self.formats[key])
        elif value:
            sheet.write_string(row, column, str(value)[:32000], self.formats[key])
        else:
            sheet.write_blank(row, column, None, self.formats[key])

    def finish(self) -> bytes:
        self.book.close()
        return self.content.getvalue()
