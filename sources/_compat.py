"""Serve the import paths of version 0.1, and hold the functions that only they offer.

`regwacc._compat` uses the same import hook for its own table. Imports are inside the functions,
because this module is loaded with the package.
"""

import importlib
import sys
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import TYPE_CHECKING, Any

from sources.errors import BadInput

if TYPE_CHECKING:
    import pandas as pd

    from sources.damodaran.editions import Hints
    from sources.tables.sheets import Sheet
    from sources.tables.table import Columns, Table

# Maps each old module to the modules that now hold its names, and those names. A renamed one
# is written `old=new`. Names added after version 0.1 do not belong in such a table.
OldPaths = Mapping[str, Mapping[str, str]]

OLD_PATHS: OldPaths = {
    "sources.damodaran.editions": {"sources._compat": "date_edition"},
    "sources.dates": {
        "sources.tables.dates": "AmbiguousDate EXCEL_EPOCH ISO MONTH_NAMES Order STEMS "
        "TIME_OF_DAY TWO_WAYS When day_order when",
    },
    "sources.download": {
        "sources.http.download": "ATTEMPTS ATTEMPTS_TO_CONNECT CONNECT_SECONDS Download "
        "RATE_LIMITED download",
    },
    "sources.feeds": {"sources.catalogue.feeds": "BASES Feed NAMES check_expected feeds"},
    "sources.loans": {"sources.accounts.loans": "COLUMNS NO REQUIRED YES read_loans"},
    "sources.numbers": {
        "sources.tables.numbers": "BLANKS DECORATION EITHER_WAY PLAIN decimal_mark is_ambiguous "
        "is_blank number",
    },
    "sources.prices": {
        "sources._compat": "CLOSES DATES read_prices",
        "sources.prices.gearing": "read_gearing",
    },
    "sources.rates.layouts": {"sources._compat": "MOST_PROBLEMS"},
    "sources.register": {
        "sources.accounts.register": "COLUMNS ENDLESS LONGEST_LIFE REQUIRED read_register",
        "sources._compat": "read_revenue",
    },
    "sources.sheets": {
        "sources.tables.sheets": "CODE_PAGES Cell MARKS OLE Sheet ZIP is_html is_workbook "
        "read_sheets",
        "sources._compat": "with_per_cent_signs",
        "sources.http.pages": "HTML",
    },
    "sources.table": {
        "sources.tables.table": "Columns HEADER_WITHIN T TOTALS Table find_header heading text",
        "sources._compat": "read_table",
    },
}  # fmt: skip
CLOSES = ("adj_close", "adjusted_close", "adjclose", "close", "zamkniecie", "close_last", "price")
DATES = {"date", "data", "datetime", "datum", "day", "kuupäev", "päivä"}


class OldPathFinder:
    """An import hook that gives each module in the table the names that moved out of it."""

    def __init__(self, table: OldPaths) -> None:
        self.table = table

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        """Return the module's own specification, or an empty module's if it is gone."""
        if name not in self.table:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # an update may leave a folder of bytecode behind
            is_package = any(other.startswith(f"{name}.") for other in self.table)
            spec = ModuleSpec(name, None, is_package=is_package)
        spec.loader = self  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to create the module."""

    def exec_module(self, module: ModuleType) -> None:
        """Run the module's file, if it still has one, and add its old names."""
        if file := vars(module).get("__file__"):
            module.__loader__ = SourceFileLoader(module.__name__, file)
            module.__loader__.exec_module(module)
        vars(module)["__getattr__"] = partial(self.attribute, module.__name__)

    def attribute(self, old_module: str, name: str) -> Any:
        """Return what `name` was in `old_module`, or raise AttributeError."""
        moved = {
            entry.partition("=")[0]: (module, entry.rpartition("=")[2])
            for module, entries in self.table.get(old_module, {}).items()
            for entry in entries.split()
        }
        if name in moved:
            return getattr(importlib.import_module(moved[name][0]), moved[name][1])
        if f"{old_module}.{name}" in self.table:
            return importlib.import_module(f"{old_module}.{name}")
        if name == "__all__":  # for `import *`
            return [*moved, *(n for n in vars(sys.modules[old_module]) if not n.startswith("_"))]
        raise AttributeError(f"module '{old_module}' has no attribute '{name}'")


def read_prices(file: str, body: bytes) -> tuple[list["pd.Series"], list[str]]:
    """Return each company's closes in the file named `file` with the content `body`, and notes."""
    from sources.prices.reader import read_price_file

    prices = read_price_file(file, body)
    return prices.series, [*prices.notes, *prices.warnings]


def read_revenue(file: str, body: bytes) -> dict[int, float]:
    """Return the revenue by year in the file named `file` with the content `body`."""
    from sources.accounts.register import read_yearly_revenue

    return read_yearly_revenue(file, body)[0]


def date_edition(
    sheet: "Sheet", header: int, hints: "Hints"
) -> tuple[date, date | None, list[str]]:
    """Return the edition, the day of issue and the messages of `editions.dating`."""
    from sources.damodaran.editions import dating

    edition, issued, notes, warnings = dating(sheet, header, hints)
    return edition, issued, [*warnings, *notes]


MOST_PROBLEMS = 10


def with_per_cent_signs(sheet: "Sheet", body: bytes) -> "Sheet":
    """Return the sheet as its user sees it."""
    from sources.tables.shown import as_shown

    return as_shown(sheet, body)


def read_table(file: str, body: bytes, columns: "Columns", required: Sequence[str]) -> "Table":
    """Return the table with these columns, from any sheet and below any title rows."""
    from sources.tables.sheets import Sheet, read_sheets
    from sources.tables.table import HEADER_WITHIN, Table, text

    tables, missing = [], list(required)
    for sheet in read_sheets(file, body):
        for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
            if not any(map(text, row)):
                continue
            top = Table(Sheet(file, [row], [1]), 0)
            top.name_columns(columns)
            absent = [name for name in required if not top.has(name)]
            missing = min(missing, absent, key=len)
            if not absent:
                tables.append(Table(with_per_cent_signs(sheet, body), index))
                break
    if not tables:
        names = ", ".join(f'"{name}"' for name in missing)
        raise BadInput(
            f"{file}: no column {names} in the first {HEADER_WITHIN} rows. "
            f"The table needs {', '.join(required)}."
        )
    if len(tables) > 1:
        sheets = " and ".join(f'"{table.sheet.name}"' for table in tables)
        raise BadInput(f"{file}: the sheets {sheets} each hold such a table. Keep one.")
    tables[0].name_columns(columns)
    return tables[0]
