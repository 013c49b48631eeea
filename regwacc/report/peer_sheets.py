"""The workbook's sheets of the peer groups and of their returns."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from regwacc.analysis.peers import COLUMNS, Company, PeerTable
from regwacc.figures.wording import Reader
from regwacc.report.cell_formulas import Formulas
from regwacc.report.spreadsheet import Book, Cell, decimals


def add_peers(book: Book, tables: Sequence[PeerTable], formulas: Formulas, reader: Reader) -> None:
    """Add a sheet with a row for each company, and below each group its average."""
    names = [name for name in COLUMNS if any(name in table.columns() for table in tables)]
    rows: list[list[Any]] = []
    for table in tables:
        rows += [
            [company.name, table.label.subject, *_cells(company, names, formulas)]
            for company in table.companies
        ]
        average = _cells(Company("", {table.label.name: table.average}), names, formulas)
        title = f"{table.label.average.capitalize()}, for {reader.words(table.input.label)}"
        total = [Cell(title), Cell(table.label.subject), *average]
        rows.append([cell._replace(style="total") for cell in total])
    headings = [(COLUMNS[name][0], 13) for name in names]
    book.sheet("Peers", [("Company", 40), ("Group", 18), *headings], rows)


def _cells(company: Company, names: list[str], formulas: Formulas) -> list[Cell]:
    cells, values = [], company.values()
    for name in names:
        if (value := values.get(name)) is None:
            cells.append(Cell("missing", "flag") if name in values else Cell(""))
            continue
        if name in company.figures:
            formula = formulas.reference(company.figures[name])
        else:
            formula = formulas.of_returns(name, company.figures["returns"])
        cells.append(Cell(value, "text", decimals(COLUMNS[name][1]), formula))
    return cells


def add_returns(book: Book, formulas: Formulas) -> None:
    """Add a sheet with three columns for each regression: the day, the share and the index."""
    headings, columns = [], []
    for returns in (figure.returns for figure in formulas.returns if figure.returns):
        period = {"daily": "Day", "weekly": "Week to", "monthly": "Month to"}[returns.frequency]
        headings += [(period, 13), (returns.share_name, 14), (returns.index_name, 14)]
        columns.append([Cell(day) for day in returns.days])
        for values in returns.share, returns.index:
            columns.append([Cell(value, "input", "0.0000%") for value in values])
    rows = list(zip_longest(*columns, fillvalue=Cell("")))
    book.sheet("Returns", headings, rows, frozen_columns=0, fits_one_page=False)
