"""Choose the kind of report from the result and the file's name, and write it."""

from pathlib import Path
from typing import Literal

from regwacc.errors import InputError, RegwaccError
from regwacc.market.known import Market, open_market
from regwacc.method.file import DEFAULT
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from warehouse.files import write_whole

RENDERED = (".xlsx", ".html")


def render(ending: str, result: ParameterSet, market: Market) -> bytes:
    """The workbook or the page. Each loads its libraries only when it is asked for."""
    if ending.lower() == ".xlsx":
        from regwacc.report.workbook import workbook

        return workbook(result)
    if ending.lower() in (".html", ".htm"):
        from regwacc.report.page import page

        return page(result, market).encode()
    raise InputError(f'A report is an .xlsx or an .html file, not "{ending}".')


def report_of(result: ParameterSet, ending: str) -> bytes:
    """From the data of the set's own time."""
    if result.status == "missing":
        lacking = "".join(f"\n{note}" for note in result.lacking())
        raise RegwaccError(f"{result.method.name} cannot be derived for {result.year}.{lacking}")
    with open_market(result.as_of or result.stored_at) as market:
        return render(ending, result, market)


def write_report(
    path: str | Path,
    method: MethodChoice = DEFAULT,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
) -> ParameterSet:
    """Write a set as an .xlsx workbook or an .html page, and give the set."""
    result = derive(method, year, overrides=overrides, as_of=as_of, stored=stored)
    write_whole(Path(path), report_of(result, Path(path).suffix))
    return result
