"""One row of a parameter set: a sector's inputs and results."""

from dataclasses import dataclass
from decimal import Decimal

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Status
from regwacc.figures.results import COLUMNS, FORMS
from regwacc.figures.wording import Phrase, SectorName


def bound_suffix(bound: str) -> str:
    """Return the suffix that marks a low or high row in a label, or "" for a point estimate."""
    return "" if bound == "point" else f" ({bound})"


@dataclass(frozen=True)
class Row:
    """The inputs and results of one sector at one bound: point, low or high."""

    sector: str
    bound: str
    inputs: dict[str, Figure]  # what the formula was given
    figures: dict[str, Figure]  # the inputs, and the results as published

    def __getitem__(self, name: str) -> Decimal | None:
        """Return a figure's value, or None if it is missing or is a result the method omits."""
        return self.get(name) if name in (*COLUMNS, *FORMS) else self.figures[name].value

    def get(self, name: str) -> Decimal | None:
        """Return a figure's value, or None if it is missing or the method has no such figure."""
        return self.figures[name].value if name in self.figures else None

    def unrounded(self, name: str) -> Figure:
        """Return a figure as the next step uses it, before any rounding for publication."""
        figure = self.figures[name]
        if name in self.inputs:
            return self.inputs[name]
        is_published = figure.op == "round" and bool(figure.parents[0].label)
        return figure.parents[0] if is_published else figure

    @property
    def name(self) -> str:
        return self.sector + bound_suffix(self.bound)

    @property
    def subject(self) -> str:
        """The row's name, worded for use in a note."""
        bound = bound_suffix(self.bound)
        return Phrase("{sector}{bound}", sector=SectorName(self.sector), bound=bound)

    @property
    def status(self) -> Status:
        wacc_status = self.figures["wacc_pct"].status
        if wacc_status == "final" and any(
            figure.status != "final" for figure in self.figures.values()
        ):
            return "provisional"
        return wacc_status
