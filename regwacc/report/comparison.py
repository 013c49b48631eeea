"""The comparison of regulators, as an HTML page with a chart or as a workbook."""

from pathlib import Path
from typing import Any

from regwacc.analysis.compare import RegulatorComparison
from regwacc.errors import InputError
from regwacc.figures.formulas import BASES
from regwacc.figures.wording import CountryCode, Reader
from regwacc.report.drawing import BAR, Chart, amounts, channel, colours, layer, names_axis, svg
from warehouse.files import write_whole

# The columns that follow the regulator's own rate and its basis.
FIGURES = {
    "nominal_pre_tax_pct": "Nominal WACC before tax",
    "nominal_vanilla_pct": "Nominal vanilla WACC",
    "nominal_cost_of_equity_pct": "Nominal cost of equity",
    "margin_pct": "Margin over own risk-free rate",
    "equity_beta": "Equity beta",
    "gearing_pct": "Gearing",
}
DRAWN = ("nominal_pre_tax_pct", "nominal_vanilla_pct", "margin_pct")
SHAPES = ["circle", "cross", "diamond"]  # a cross does not hide a circle at the same value


def lines(comparison: RegulatorComparison) -> list[dict[str, Any]]:
    """Return the comparison's records, with display text for the place, sector and basis."""
    return [
        record
        | {
            "place": Reader().words(CountryCode(record["country"])),
            "who": entry.who,
            "title": entry.result.title_of(entry.row),
            "basis": f"{record['terms']}, {BASES[record['tax_basis']]}",
        }
        for entry, record in zip(comparison.entries, comparison.records(), strict=True)
    ]


def comparison_chart(comparison: RegulatorComparison) -> Chart:
    shown = lines(comparison)
    names = [
        f"{x['place']}: {x['title']}{'' if x['in_force'] else ', not in force'}" for x in shown
    ]
    names = [
        n if names.count(n) == 1 else f"{n} ({x['method']})"
        for n, x in zip(names, shown, strict=True)
    ]
    points = [
        {"name": name, "measure": FIGURES[key], "value": line[key]}
        for name, line in zip(names, shown, strict=True)
        for key in DRAWN
        if line[key] is not None
    ]
    title = f"Returns in {comparison.year}, on one basis"
    if not points:
        return Chart(title, "No WACC could be derived.")
    measures = [FIGURES[key] for key in DRAWN]
    encoding = {
        "x": amounts("value", "Per cent"),
        "y": names_axis("name", names, grid=True, labelLimit=330),
        "color": colours("measure", measures, 3),
        "shape": channel("measure", "nominal", scale={"domain": measures, "range": SHAPES}),
    }
    drawn = [layer(points, "point", encoding, size=90, filled=True, opacity=0.9)]
    caption = "Each is in its own currency. A figure that needs an unknown rate is left out."
    return Chart(title, caption, svg(drawn, BAR * len(names)))


def comparison_file(comparison: RegulatorComparison, ending: str) -> bytes:
    if ending.lower() == ".xlsx":
        return _workbook(comparison)
    if ending.lower() not in (".html", ".htm"):
        raise InputError(f'A comparison is an .xlsx or an .html file, not "{ending}".')
    from regwacc.report.html import render_html

    return render_html(
        "comparison.html",
        Reader(),
        comparison=comparison,
        lines=lines(comparison),
        figures=FIGURES,
        chart=comparison_chart(comparison),
    ).encode()


def write_comparison(path: str | Path, comparison: RegulatorComparison) -> None:
    """Write a comparison of regulators as an HTML page or a workbook.

    Args:
        path: The file to write. Its extension, .html or .xlsx, chooses the format.
        comparison: The result of `compare_regulators`.

    Raises:
        InputError: If the extension is unknown.
        WarehouseError: If the file cannot be written.
    """
    write_whole(Path(path), comparison_file(comparison, Path(path).suffix))


def _workbook(comparison: RegulatorComparison) -> bytes:
    from regwacc.report.spreadsheet import Book, Cell

    def number(line: dict[str, Any], key: str) -> Cell:
        return Cell(line[key], number_format="0.000" if key == "equity_beta" else "0.00#")

    book = Book(f"the regulators in {comparison.year}")
    columns = [
        ("Country", 16),
        ("Regulator", 26),
        ("Sector", 26),
        ("Currency", 11),
        ("In force", 9),
    ]
    columns += [("Own rate", 10), ("Which is", 20), *((title, 13) for title in FIGURES.values())]
    rows = [
        [
            *(line[key] for key in ("place", "who", "title", "currency")),
            "yes" if line["in_force"] else "no",
            number(line, "applied_wacc_pct"),
            line["basis"],
            *(number(line, key) for key in FIGURES),
            line["status"],
            line["method"],
            line["state"],
            line["version"],
        ]
        for line in lines(comparison)
    ]
    book.sheet(
        "Comparison",
        [*columns, ("Status", 12), ("Method", 22), ("State", 11), ("Version", 9)],
        rows,
        frozen_columns=3,
    )
    notes = [
        "Rates are in per cent. These are values; each method's own workbook has the formulas.",
        *map(Reader().words, comparison.notes),
    ]
    book.sheet("Notes", [("Note", 140)], [[note] for note in notes if note], frozen_columns=0)
    return book.finish()
