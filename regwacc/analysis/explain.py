"""Trace a WACC down to its observations, as a tree with one line per figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

from regwacc.errors import InputError
from regwacc.figures.figure import Figure, Origin, mean
from regwacc.figures.notation import Notation
from regwacc.figures.periods import UNITS
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import counted, observed
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row

MOST_LISTED = 12  # the observations of a longer window are summed up by year


@dataclass(frozen=True)
class Line:
    """One figure in a trace, with its depth in the tree and its source."""

    depth: int
    figure: Figure
    origin: Origin | None
    repeated: bool  # the figure was already expanded on an earlier line

    @property
    def formula(self) -> str:
        """The formula with its operands' values, or empty if it would only repeat the value."""
        text = Notation().formula(self.figure)
        return text if set(text) & set("( ") else ""

    @property
    def mean_of(self) -> str:
        """What a series' mean is the mean of, such as "12 months", or empty for another figure."""
        figure = self.figure
        if figure.op != "mean" or not figure.series or not (self.origin or not figure.period):
            return ""
        return counted(len(figure.parents), UNITS[figure.parents[0].when.frequency])

    def record(self) -> dict[str, Any]:
        figure, origin = self.figure, self.origin or Origin("")
        return {
            "depth": self.depth,
            "figure": str(figure.label),
            "value": figure.value,
            "status": figure.status,
            "formula": self.formula,
            "rule": str(figure.rule or figure.how),
            "period": str(figure.period),
            "publisher": origin.publisher,
            "citation": origin.citation or figure.cite,
            "file": origin.file,
            "sha256": origin.sha256,
            "fetched_at": origin.fetched_at,
        }


@dataclass
class Explanation(Tabular):
    """The trace of each of a sector's rows. As a table, it has one row per line."""

    result: ParameterSet
    trees: list[tuple[Row, list[Line]]]

    @classmethod
    def of(cls, result: ParameterSet, sector: str, months: bool = False) -> "Explanation":
        return cls(result, [(row, explain(row, months)) for row in result.sector(sector)])

    def records(self) -> Records:
        return self.result.marked(
            [
                {"sector": row.sector, "bound": row.bound} | line.record()
                for row, lines in self.trees
                for line in lines
            ]
        )

    def about(self) -> dict[str, Any]:
        return self.result.about()


def explain_wacc(
    method: MethodChoice,
    year: int,
    sector: str,
    *,
    months: bool = False,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
    scenario: Literal["base", "low", "high"] | None = None,
    yield_pct: str | float | None = None,
    shift_bp: str | float | None = None,
    current: bool = False,
) -> Explanation:
    """Trace a sector's WACC down to its observations and citations.

    Given `scenario`, `yield_pct` or `shift_bp`, it traces the outlook's projection for the year.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method.
        year: The year in which the WACC applies.
        sector: One of the method's sectors, such as `water`.
        months: List every observation instead of each year's average.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.
        stored: The number of a stored version, or `last`, to trace instead of deriving the set now.
        scenario: The outlook's scenario to trace: `base`, `low` or `high`.
        yield_pct: The yield to assume for unknown months, in per cent. By default, the newest known
            yield.
        shift_bp: Basis points to add to the newest known yield, as an alternative to `yield_pct`.
        current: Derive the set from the data and the method's file, even if a version is approved.

    Returns:
        A table with one row per figure in the tree, giving its depth, value, formula and source.

    Raises:
        InputError: If an argument is invalid, or `stored` is combined with a projection,
            `overrides` or `as_of`.
        RegwaccError: If a projection is requested but the method or the data allows none.
    """
    if scenario or yield_pct is not None or shift_bp is not None:
        from regwacc.analysis.outlook import project_set

        if stored is not None:
            raise InputError("A projection is never stored, so it takes no --stored.")
        projected = project_set(
            method, year, scenario or "base", yield_pct=yield_pct, shift_bp=shift_bp,
            overrides=overrides, as_of=as_of,
        )  # fmt: skip
        return Explanation.of(projected, sector, months)
    result = derive(method, year, overrides=overrides, as_of=as_of, stored=stored, current=current)
    return Explanation.of(result, sector, months)


def explain(row: Row, months: bool = False, name: str | None = None) -> list[Line]:
    """Return the trace of a row's WACC, or of its figure called `name`, in depth-first order.

    Unless `months` is set, a year's observations from one file are a single line.
    """
    seen: set[Figure] = set()

    def trace(figure: Figure, depth: int) -> Iterator[Line]:
        parents = figure.named_parents()
        origin = figure.origin or (
            figure.parents[0].origin if not parents and figure.parents else None
        )
        if not months and figure.op == "mean" and figure.series:
            is_one_line = len({(part.when.year, part.origin) for part in parents}) == 1
            if is_one_line and (parents[0].origin or len(parents) > MOST_LISTED):
                origin, parents = parents[0].origin, []
            elif len(parents) > MOST_LISTED:
                parents = _by_year(figure)
        repeated = figure in seen
        seen.add(figure)
        yield Line(depth, figure, origin, repeated)
        for parent in [] if repeated else parents:
            yield from trace(parent, depth + 1)

    roots = dict.fromkeys([row.figures["wacc_pct"], row.figures["applied_wacc_pct"]])
    if name:
        roots = {row.figures[name]: None}
    return [line for root in roots for line in trace(root, 0)]


def _by_year(average: Figure) -> list[Figure]:
    """Sum up a long window by the mean of each year's observations from each file."""
    lines = []
    for (year, _), run in groupby(average.parents, lambda part: (part.when.year, part.origin)):
        first, *others = run
        label = observed(average.series, f"{first.period} to {others[-1].period}" if others else "")
        part = mean([first, *others])
        lines.append(part.named(label, series=average.series, period=str(year)) if others else part)
    return lines
