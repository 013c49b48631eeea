"""A parameter set as a workbook in which every derived cell is a live formula."""

from decimal import Decimal
from importlib.metadata import version
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from regwacc.analysis.peers import peer_tables
from regwacc.analysis.worth import worth_note
from regwacc.figures.figure import Figure
from regwacc.figures.periods import UNITS
from regwacc.figures.results import FIELDS, FORMS
from regwacc.figures.wording import Label, counted
from regwacc.report.attribution import attribution, series_in
from regwacc.report.cell_formulas import FIRST_ROW, Formulas
from regwacc.report.peer_sheets import add_peers, add_returns
from regwacc.report.spreadsheet import Book, Cell, decimals
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import bound_suffix

# As in Table 11 of Estonia's manual, what goes into both debt and equity is shown under each.
RESULT = tuple(
    field.name
    for parts in (("both", "debt"), ("both", "equity"), ("wacc",))
    for field in FIELDS.values()
    if field.part in parts
)
TOTALS = ("cost_of_debt_pct", "cost_of_equity_pct", "wacc_pct", "applied_wacc_pct")
READING = (
    "Blue figures on yellow are data and constants: change one and the result follows. Every other "
    "figure is a formula. Rates are in per cent. Each rounding first rounds to 11 "
    "places, so that an exact tie such as 4.515 is not lost to binary arithmetic. The notes and "
    "statuses are text, and do not follow a change."
)


def workbook(result: ParameterSet, asset_base: Decimal | None = None) -> bytes:
    figures, inputs, describe = result.figures(), result.input_figures(), result.reader.sentence
    observations = sorted(
        (f for f in figures if f.label and not f.op and f not in inputs), key=_series_and_period
    )
    rounded = {
        part: f"{describe(named[0].label)}, rounded"
        for figure in figures
        if figure.op == "mean"
        for part in figure.parents
        if part.op == "round" and not part.label and (named := part.named_parents())
    }
    averages = sorted((f for f in figures if f.op and f.series), key=lambda f: f.label)
    steps = [f for f in figures if f.op and f.label and not f.series and f not in inputs]
    calculation = [*averages, *rounded, *steps]
    formulas = Formulas(
        {"Inputs": inputs, "Observations": observations, "Calculation": calculation},
        _decided_rates(result),
    )

    book = Book(result.reader.words(result.heading))
    titles = [(result.title_of(row), 16) for row in result.rows]
    book.sheet("Result", [(result.basis, 34), *titles], _result(result, formulas))
    book.sheet("About", [("Item", 18), ("", 130)], _about(result), frozen_columns=0)
    book.sheet(
        "Inputs",
        [("Input", 44), ("Value", 11), ("Status", 13), ("Rule", 66), ("Source", 52)],
        [
            [
                describe(f.label),
                formulas.cell(f, "Inputs"),
                _status(f.status),
                describe(f.rule),
                result.source_of(f),
            ]
            for f in inputs
        ],
    )
    book.sheet(
        "Observations",
        [("Series and period", 64), ("Value", 12), ("Publisher", 13), ("File or citation", 82)],
        [[describe(f.label), formulas.cell(f, "Observations"), *_source(f)] for f in observations],
    )
    book.sheet(
        "Calculation",
        [("Figure", 60), ("Value", 12), ("Status", 13), ("How", 76)],
        [
            [
                describe(f.label) or rounded[f],
                formulas.cell(f, "Calculation"),
                _status(f.status),
                describe(f.rule) or f.how or _how(f),
            ]
            for f in calculation
        ],
    )
    if asset_base:
        book.sheet(
            "Worth",
            [(worth_note(result, asset_base), 60), *titles],
            _worth(result, formulas, asset_base),
        )
    if tables := peer_tables(result):
        add_peers(book, tables, formulas, result.reader)
    if formulas.returns:
        add_returns(book, formulas)
    return book.finish()


def _worth(result: ParameterSet, formulas: Formulas, asset_base: Decimal) -> list[list[Any]]:
    """Return each row's asset base, with its allowed return and the worth of a basis point."""
    table: list[list[Any]] = [["Asset base"], ["Allowed return a year"], ["A basis point a year"]]
    for column, row in enumerate(result.rows, 1):
        base, rate = xl_rowcol_to_cell(FIRST_ROW - 1, column), row.figures["applied_wacc_pct"]
        allowed = Cell("missing", "flag")
        if rate.value is not None:
            formula = f"{base}*{formulas.reference(rate)}/100"
            allowed = Cell(asset_base * rate.value / 100, "total", "#,##0", formula)
        table[0].append(Cell(asset_base, "input", "#,##0"))
        table[1].append(allowed)
        table[2].append(Cell(asset_base / 10_000, "text", "#,##0.00", f"{base}/10000"))
    return table


def _series_and_period(figure: Figure) -> tuple[str, str, str]:
    """Sort each publisher's observations together, so that a mean of them is one range."""
    return (
        figure.series or figure.label,
        figure.origin.publisher if figure.origin else "",
        figure.period,
    )


def _decided_rates(result: ParameterSet) -> dict[Figure, Figure]:
    """Map each rate that a decision fixes to the WACC of the row that it was decided for."""
    waccs = {
        Label(r.sector, "applied_wacc_pct", bound_suffix(r.bound)): r.figures["wacc_pct"]
        for r in result.rows
    }
    rates = (f for f in result.figures() if f.origin and f.origin.publisher == "method file")
    return {rate: wacc for rate in rates for label, wacc in waccs.items() if rate.label == label}


def _how(figure: Figure) -> str:
    if figure.value is None:
        return ""
    if figure.op == "round":
        return f"Rounded to {figure.places} places"
    if figure.op == "mean":
        unit = UNITS[figure.parents[0].when.frequency]
        return f"The mean of {counted(len(figure.parents), unit)}"
    return "Levered beta / (1 + (1 − t) × D/E)"


def _status(status: str) -> Cell:
    return Cell(status, "text" if status == "final" else "flag")


def _files(result: ParameterSet) -> list[tuple[str, str, Any]]:
    return list(dict.fromkeys((o.file, o.sha256, o.fetched_at) for o in result.origins() if o.file))


def _source(figure: Figure) -> list[str]:
    origin = figure.origin
    if origin is None:
        return ["", ""]
    file = f"The source file with SHA-256 {origin.sha256[:12]}…; see About" if origin.file else ""
    return [origin.publisher, "; ".join(filter(None, [origin.citation, file]))]


def _about(result: ParameterSet) -> list[list[Any]]:
    header, what_if = result.method.header, result.reader.sentence(result.what_if_text)
    return [
        ["Method", f"{result.method.name}: {header.title}"],
        ["Citation", result.citation],
        ["Year", result.year],
        ["Currency", header.currency or "The method does not state one."],
        ["Basis", result.basis],
        ["State", result.reader.sentence(result.describe_state())],
        ["Status", _status(result.status)],
        *([["What-if", Cell(what_if, "flag")]] if what_if else []),
        *(["Note", text] for _, text in result.notes_for_reports()),
        ["Version", f"regwacc {version('regwacc')}"],
        ["How to read it", READING],
        *(
            ["Source file", f"{file}   SHA-256 {sha256}   fetched {time:%Y-%m-%d %H:%M} UTC"]
            for file, sha256, time in _files(result)
        ),
        *(["Attribution", text] for text in attribution(result.origins(), series_in(result))),
    ]


def _result(result: ParameterSet, formulas: Formulas) -> list[list[Any]]:
    table: list[list[Any]] = []
    for name in RESULT:
        figures = [row.figures.get(name) for row in result.rows]
        if not any(figures) or (name in FORMS and not result.has_other_forms()):
            continue
        style = "total" if name in TOTALS else "text"
        places = result.places(name)
        cells = [
            Cell(
                f.value,
                style,
                decimals(min(places, f.rounded_places(places))),
                formulas.reference(f),
            )
            if f and f.value is not None
            else Cell(f and "missing", "flag")
            for f in figures
        ]
        title = "Weight of debt" if name == "gearing_pct" else FIELDS[name].title
        table.append([Cell(f"{title}, %" if FIELDS[name].is_per_cent else title, style), *cells])
        if name == "gearing_pct":
            above = len(table) + FIRST_ROW - 2
            equity = [
                Cell(
                    100 - c.value, style, c.number_format, f"100-{xl_rowcol_to_cell(above, column)}"
                )
                if c.formula
                else c
                for column, c in enumerate(cells, 1)
            ]
            table.append(["Weight of equity, %", *equity])
    return [*table, ["Status", *(_status(row.status) for row in result.rows)]]
