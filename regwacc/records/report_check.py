"""Compare the figures in a pack's reports with those of reports that are made again."""

import io
import math
from collections.abc import Callable, Iterator

import lxml.html
import openpyxl
from openpyxl.utils import get_column_letter

from regwacc.market.known import Market
from regwacc.records.pack_format import Files
from regwacc.records.reproducing import Mismatch
from regwacc.report.rendering import render
from regwacc.sets.parameter_set import ParameterSet
from sources.tables.sheets import read_sheets

Cells = Iterator[tuple[str, object]]  # where each one stands, and what it holds

WITHOUT_FIGURES = "About"
FIGURE_CELLS = (
    "//section[@id='result']//tr/*[self::th or contains(@class, 'figure')]"
    " | //section[@id='parameters' or @id='observations']//td[contains(@class, 'figure')]"
    " | //section[@id='parameters']/p[@class='body']/b"
)


def compare_reports(files: Files, derived: ParameterSet, market: Market) -> list[Mismatch]:
    """Return the first cell that differs in each report. Both must be of this release's layout."""
    readers: dict[str, Callable[[bytes], Cells]] = {".xlsx": _workbook_cells, ".html": _page_cells}
    faults = []
    for ending, cells in readers.items():
        path, ours = f"reports/report{ending}", dict(cells(render(ending, derived, market)))
        try:
            theirs = dict(cells(files[path]))
        except Exception as error:  # the parsers raise many kinds, and the file may be anything
            faults.append(Mismatch(path, f"it is missing or cannot be read ({error})"))
            continue
        places = dict.fromkeys([*ours, *theirs])
        if where := next((p for p in places if not _agree(theirs.get(p), ours.get(p))), None):
            faults.append(Mismatch.of_figure(path, where, theirs.get(where), ours.get(where)))
    return faults


def _agree(theirs: object, ours: object) -> bool:
    """Compare two cells, allowing for the 15 digits that a spreadsheet saves."""
    if isinstance(theirs, int | float) and isinstance(ours, int | float):
        return math.isclose(theirs, ours, rel_tol=1e-13, abs_tol=1e-13)
    return theirs == ours


def _workbook_cells(content: bytes) -> Cells:
    """Yield the labels and saved figures, and then the formulas. The titles name the version."""
    for sheet in read_sheets("report.xlsx", content):  # which also applies the size limits
        for line, row in zip(sheet.lines, sheet.rows, strict=True):
            for column, value in enumerate(row if sheet.name != WITHOUT_FIGURES else (), 1):
                is_wording = column > 1 and isinstance(value, str) and sheet.name != "Result"
                if line > 1 and value not in (None, "") and not is_wording:
                    yield f"the cell {sheet.name}!{get_column_letter(column)}{line}", value
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            yield f"the formula in {sheet.title}!{cell.coordinate}", cell.value


def _page_cells(content: bytes) -> Cells:
    for number, cell in enumerate(lxml.html.fromstring(content).xpath(FIGURE_CELLS), 1):
        heading = cell.getparent()[0].text_content()
        yield f'cell {number}, in the row "{heading}",', " ".join(cell.text_content().split())
