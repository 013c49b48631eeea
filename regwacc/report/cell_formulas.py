"""Write a figure's formula in terms of a workbook's cells."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from xlsxwriter.utility import xl_col_to_name

from regwacc.figures.figure import Figure
from regwacc.figures.notation import Notation
from regwacc.report.spreadsheet import Cell, decimals

FIRST_ROW = 3
STATISTICS = {
    "count": "COUNT({y})",
    "slope": "SLOPE({y},{x})",
    "standard_error": "STEYX({y},{x})/SQRT(DEVSQ({x}))",
    "r_squared": "RSQ({y},{x})",
}


class Formulas(Notation):
    """A notation that knows each figure's cell, and writes formulas in terms of those cells."""

    def __init__(
        self, sheets: dict[str, list[Figure]], decided: Mapping[Figure, Figure] | None = None
    ) -> None:
        """Place each sheet's figures. `decided` maps each decided rate to its sector's WACC."""
        self.decided = decided or {}
        self.places = {
            f: (name, row) for name, fs in sheets.items() for row, f in enumerate(fs, FIRST_ROW)
        }
        # Each figure that counts returns, with the first of its three columns on their sheet.
        counts = (figure for figure in self.places if figure.returns)
        self.returns = {figure: 3 * place for place, figure in enumerate(counts)}

    def term(self, figure: Figure, binding: int = 0) -> str:
        return self.reference(figure) if figure in self.places else super().term(figure, binding)

    def reference(self, figure: Figure) -> str:
        """Return a figure's cell. A decided rate gives way to a WACC that moves, as with --set."""
        cell = "{}!B{}".format(*self.places[figure])
        if (wacc := self.decided.get(figure)) is None or wacc.value is None:
            return cell
        exact = wacc.parents[0] if wacc.op == "round" else wacc
        is_unmoved = f"ABS({self.reference(exact)}-({exact.value:.14f}))<1E-9"
        return f"IF({is_unmoved},{cell},{self.reference(wacc)})"

    def literal(self, figure: Figure) -> str:
        return f"{figure.value:f}"

    def binary(self, left: str, op: str, right: str) -> str:
        return f"{left}{op}{right}"

    def average(self, kind: str, parents: Sequence[Figure]) -> str:
        """Write cells that follow each other as a range, as a function takes only 255 arguments."""
        terms = list(map(self._without_notes, parents))
        arguments = [self.term(term) for term in terms if term not in self.places]
        cells = sorted(self.places[term] for term in terms if term in self.places)
        for (sheet, _), run in groupby(enumerate(cells), lambda x: (x[1][0], x[1][1] - x[0])):
            rows = [row for _, (_, row) in run]
            arguments.append(f"{sheet}!B{rows[0]}" + (f":B{rows[-1]}" if rows[1:] else ""))
        return self.call("average" if kind == "mean" else kind, arguments)

    def statistic(self, figure: Figure) -> str:
        return self.of_returns(figure.op, figure if figure.returns else figure.parents[0])

    def of_returns(self, statistic: str, count: Figure) -> str:
        """Return the formula of one of the `STATISTICS` of the returns that `count` counts."""
        last = FIRST_ROW - 1 + int(count.value or 0)
        columns = (xl_col_to_name(self.returns[count] + offset) for offset in (1, 2))
        share, index = (f"Returns!{name}{FIRST_ROW}:{name}{last}" for name in columns)
        return STATISTICS[statistic].format(y=share, x=index)

    def _without_notes(self, figure: Figure) -> Figure:
        while figure.op == "=" and figure not in self.places:
            figure = figure.parents[0]
        return figure

    def call(self, function: str, arguments: Sequence[str]) -> str:
        return f"{function.upper()}({','.join(arguments)})"

    def round(self, inner: str, places: int) -> str:
        return f"ROUND(ROUND({inner},11),{places})"

    def cell(self, figure: Figure, sheet: str) -> Cell:
        if figure.value is None:
            return Cell("missing", "flag")
        if not figure.op:  # a rating chose a row of a table; changing it here would move nothing
            return (
                Cell(figure.value, "input", "0.00####")
                if figure.period or figure.rule
                else Cell(figure.value)
            )
        shown = decimals(figure.places) if figure.op == "round" else "0.00####"
        shown = "0" if figure.returns else shown
        return Cell(figure.value, "text", shown, self.formula(figure).replace(f"{sheet}!", ""))
