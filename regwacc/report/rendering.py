"""Writing of a set's report, in the format that the file's extension names."""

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
    """Render the workbook or the HTML page, importing only the libraries that it needs."""
    if ending.lower() == ".xlsx":
        from regwacc.report.workbook import workbook

        return workbook(result)
    if ending.lower() in (".html", ".htm"):
        from regwacc.report.page import page

        return page(result, market.data_of(result.data_of)).encode()
    raise InputError(f'A report is an .xlsx or an .html file, not "{ending}".')


def report_of(result: ParameterSet, ending: str) -> bytes:
    """Render a report from the data known at the set's own time. Raise if the set is missing."""
    if result.status == "missing":
        reasons = "".join(f"\n{note}" for note in result.lacking())
        raise RegwaccError(f"{result.method.name} cannot be derived for {result.year}.{reasons}")
    with open_market(result.as_of) as market:
        return render(ending, result, market)


def write_report(
    path: str | Path,
    method: MethodChoice = DEFAULT,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
    current: bool = False,
) -> ParameterSet:
    """Write the approved parameter set, or else a newly derived one, as a workbook or an HTML page.

    Args:
        path: The file to write. Its extension, .xlsx or .html, chooses the format.
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is `ee-2019`.
        year: The year that the set is for. By default it is the newest that can be derived.
        overrides: What-if values, keyed by input name or by `SECTOR.NAME`. Names that end in `_pct`
            are in per cent.
        as_of: Use only the data known at this date or time, as in `derive`. By default all data is
            used.
        stored: A version number, or "last", to report that version as it was stored. It cannot be
            combined with `overrides` or `as_of`.
        current: Derive the set from the data and the method's file, even if a version is approved.

    Returns:
        The set that was written.

    Raises:
        InputError: If the extension is unknown, or another argument is invalid.
        RegwaccError: If the set cannot be derived, or no such set is stored.
        WarehouseError: If the file cannot be written.
    """
    result = derive(method, year, overrides=overrides, as_of=as_of, stored=stored, current=current)
    write_whole(Path(path), report_of(result, Path(path).suffix))
    return result
