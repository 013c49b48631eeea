"""The tree from a WACC down to its observations, a line a figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from regwacc.errors import InputError
from regwacc.figures.figure import Figure, Origin
from regwacc.figures.notation import Notation
from regwacc.figures.tables import Records, Tabular
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet, Row


@dataclass(frozen=True)
class Line:
    depth: int
    figure: Figure
    origin: Origin | None
    repeated: bool  # it has been unfolded further up

    @property
    def formula(self) -> str:
        """With the parents' values; empty where it would say no more than the value."""
        text = Notation().formula(self.figure)
        return text if set(text) & set("( ") else ""

    def record(self) -> dict[str, Any]:
        figure, origin = self.figure, self.origin or Origin("")
        return {
            "depth": self.depth,
            "figure": str(figure.label),
            "value": figure.value,
            "status": figure.status,
            "formula": self.formula,
            "rule": str(figure.rule),
            "period": str(figure.period),
            "publisher": origin.publisher,
            "citation": origin.citation or figure.cite,
            "file": origin.file,
            "sha256": origin.sha256,
            "fetched_at": origin.fetched_at,
        }


@dataclass
class Explanation(Tabular):
    """A tree for each of a sector's rows, and a row a line."""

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
) -> Explanation:
    """Trace a sector's WACC down to its observations; with `months`, to every month.

    With a `scenario`, a yield or a shift, it is the outlook's projection for that year.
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
    result = derive(method, year, overrides=overrides, as_of=as_of, stored=stored)
    return Explanation.of(result, sector, months)


def explain(row: Row, months: bool = False, name: str | None = None) -> list[Line]:
    """A year whose twelve months come from one file is one line, unless `months` is set.

    `name` is the figure to unfold, if not the WACC.
    """
    seen: set[Figure] = set()

    def unfold(figure: Figure, depth: int) -> Iterator[Line]:
        parents = figure.named_parents()
        origin = figure.origin or (
            figure.parents[0].origin if not parents and figure.parents else None
        )
        if (
            not months
            and figure.period
            and len(parents) == 12
            and len({p.origin for p in parents}) == 1
            and parents[0].origin
        ):
            origin, parents = parents[0].origin, []
        repeated = figure in seen
        seen.add(figure)
        yield Line(depth, figure, origin, repeated)
        for parent in [] if repeated else parents:
            yield from unfold(parent, depth + 1)

    tops = dict.fromkeys([row.figures["wacc_pct"], row.figures["applied_wacc_pct"]])
    if name:
        tops = {row.figures[name]: None}
    return [line for top in tops for line in unfold(top, 0)]
