"""Writing of a set's report, in the format that the file's extension names."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from regwacc.analysis.worth import Amount, asset_base_of
from regwacc.errors import InputError, RegwaccError
from regwacc.market.known import Market, open_market
from regwacc.report.layout import Layout
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from warehouse.files import write_whole

RENDERED = (".xlsx", ".html")  # with each stored set; a Word file is written on request


def render(
    ending: str, result: ParameterSet, market: Market, layout: Layout | None = None
) -> bytes:
    """Render the workbook, the Word file or the HTML page, importing only what it needs."""
    ending, layout = ending.lower(), layout or Layout()
    _check(ending, layout)
    asset_base = asset_base_of(layout.asset_base)
    if ending == ".xlsx":
        from regwacc.report.workbook import workbook

        return workbook(result, asset_base)
    from regwacc.report.annex.building import annex

    then = market.data_of(result.data_of)
    sections = layout.chosen(ending, is_past=result.year < then.today.year)
    document = annex(result, then, sections, asset_base, layout.summary)
    if ending == ".docx":
        from regwacc.report.annex.word import word_file

        return word_file(document)
    from regwacc.report.page import html_page

    return html_page(document).encode()


def _check(ending: str, layout: Layout) -> None:
    if ending not in (*RENDERED, ".htm", ".docx"):
        raise InputError(f'A report is a .docx, an .xlsx or an .html file, not "{ending}".')
    layout.check(ending)


def report_of(result: ParameterSet, ending: str, layout: Layout | None = None) -> bytes:
    """Render a report from the data known at the set's own time. Raise if the set is missing."""
    if result.status == "missing":
        reasons = "".join(f"\n{note}" for note in result.lacking())
        raise RegwaccError(f"{result.method.name} cannot be derived for {result.year}.{reasons}")
    with open_market(result.as_of) as market:
        return render(ending, result, market, layout)


def write_report(
    path: str | Path,
    method: MethodChoice | None = None,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
    current: bool = False,
    summary: bool = False,
    sections: Sequence[str] | None = None,
    asset_base: Amount | None = None,
) -> ParameterSet:
    """Write the approved parameter set, or else a newly derived one, as a document or a workbook.

    Args:
        path: The file to write. Its extension, .docx, .html or .xlsx, chooses the format.
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is the home's.
        year: The year that the set is for. By default it is the newest that can be derived.
        overrides: What-if values, keyed by input name or by `SECTOR.NAME`. Names that end in `_pct`
            are in per cent.
        as_of: Use only the data known at this date or time, as in `derive`. By default all data is
            used.
        stored: A version number, or "last", to report that version as it was stored. It cannot be
            combined with `overrides` or `as_of`.
        current: Derive the set from the data and the method's file, even if a version is approved.
        summary: Write only page one of a document.
        sections: The sections that follow page one, out of `parameters`, `history`, `sensitivity`,
            `outlook`, `market`, `observations` and `sources`, or `all`. By default a document has
            all of them, but a Word file not `market`, nor for a past year `outlook`.
        asset_base: An amount on which to add what the WACC and each change are worth a year.

    Returns:
        The set that was written.

    Raises:
        InputError: If the extension is unknown, or another argument is invalid.
        RegwaccError: If the set cannot be derived, or no such set is stored.
        WarehouseError: If the file cannot be written.
    """
    layout = Layout(summary, sections, asset_base)
    _check(Path(path).suffix.lower(), layout)
    result = derive(method, year, overrides=overrides, as_of=as_of, stored=stored, current=current)
    write_whole(Path(path), report_of(result, Path(path).suffix, layout))
    return result
