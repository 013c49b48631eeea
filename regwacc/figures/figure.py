"""Numbers that record how they were calculated. Every output is built from the tree they form."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, reduce
from typing import Literal, NamedTuple, TypeAlias

from regwacc.errors import InputError
from regwacc.figures.notes import Note, Status
from regwacc.figures.periods import Period
from regwacc.figures.returns import Returns

Operand: TypeAlias = "Figure | Decimal | int"

EXACT, SETTLED = Context(prec=50), Context(prec=40)
OPERATIONS = {"+": EXACT.add, "-": EXACT.subtract, "*": EXACT.multiply, "/": EXACT.divide}
OPERATIONS["^"] = EXACT.power


@cache
def _unit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def round_half_up(value: Decimal, places: int) -> Decimal:
    """Round half away from zero. A tie that came through a recurring fraction stays a tie."""
    return EXACT.plus(SETTLED.plus(value).quantize(_unit(places), ROUND_HALF_UP, EXACT))


class Origin(NamedTuple):
    """The source of an observation or a constant."""

    publisher: str  # ECB, OECD, Damodaran, own figure, bundled, method file or what-if
    citation: str = ""
    file: str = ""
    sha256: str = ""
    fetched_at: datetime | None = None


class Figure:
    """A number, with the operation and the parent figures that produced it.

    `value` is None if the figure is missing. A figure is never changed once it is in use.
    """

    def __init__(
        self,
        value: Decimal | None,
        label: str = "",
        *,
        op: str = "",
        parents: Sequence["Figure"] = (),
        places: int = 0,
        origin: Origin | None = None,
        notes: Iterable[Note] = (),
        series: str = "",
        period: str = "",
        rule: str = "",
        cite: str = "",
        how: str = "",
        returns: Returns | None = None,
    ) -> None:
        self.value = value
        self.label = label  # empty for a step inside a formula
        # One of + - * / ^ mean median max min round. It is empty for a leaf, "=" for an alias, and
        # "given" for the first parent's value when the other parents only selected it. "count" is
        # the number of `returns`, and "slope" and "standard_error" are of such a parent's returns.
        self.op = op
        self.parents = tuple(parents)
        self.places = places
        self.origin = origin
        self.notes = tuple(notes)
        self.series, self.period = series, period  # set for a market figure
        self.rule, self.cite = rule, cite  # set for a method's input or result
        self.how = how  # describes a step inside a rule
        self.returns = returns
        self.status: Status = "missing" if value is None else "final"
        parts: tuple[Figure | Note, ...] = (*self.parents, *self.notes)
        for part in parts if value is not None else ():
            if part.status != "final":
                self.status = "provisional"

    def __repr__(self) -> str:
        return f"Figure({self.value}, {self.label!r})"

    @property
    def when(self) -> Period:
        """The period that a market figure refers to."""
        return self.period if isinstance(self.period, Period) else Period(self.period)

    def named(
        self,
        label: str,
        *,
        notes: Iterable[Note] = (),
        series: str = "",
        period: str = "",
        rule: str = "",
        cite: str = "",
        how: str = "",
    ) -> "Figure":
        """Return a labelled copy. A figure that has a label keeps it and becomes the parent."""
        base = self if not self.label else Figure(self.value, op="=", parents=[self])
        return Figure(
            base.value, label, op=base.op, parents=base.parents, places=base.places,
            origin=base.origin, notes=(*base.notes, *notes), series=series, period=period,
            rule=rule, cite=cite, how=how,
        )  # fmt: skip

    def noted(self, *notes: Note) -> "Figure":
        """Return the same value with these notes attached."""
        return Figure(self.value, op="=", parents=[self], notes=notes) if notes else self

    def rounded(self, places: int | None) -> "Figure":
        if places is None:
            return self
        value = None if self.value is None else round_half_up(self.value, places)
        return Figure(value, op="round", parents=[self], places=places)

    def rounded_to(self, step: Decimal | None) -> "Figure":
        """Round to the nearest multiple of `step`, with a tie going away from zero."""
        return self if step is None else (self / step).rounded(0) * step

    def rounded_places(self, otherwise: int) -> int:
        """Return the places that this figure was rounded to, or `otherwise` if it was not."""
        figure = self
        while figure.op in ("=", "given"):
            figure = figure.parents[0]
        return figure.places if figure.op == "round" else otherwise

    def walk(self, seen: set["Figure"] | None = None) -> Iterator["Figure"]:
        """Iterate over each figure of the tree once, parents first, skipping those in `seen`."""
        seen = set() if seen is None else seen
        ordered: list[Figure] = []

        def visit(figure: Figure) -> None:
            seen.add(figure)
            for parent in figure.parents:
                if parent not in seen:
                    visit(parent)
            ordered.append(figure)

        if self not in seen:
            visit(self)
        return iter(ordered)

    def named_parents(self) -> list["Figure"]:
        """Return the nearest ancestors that have a label."""
        ancestors = (p for q in self.parents for p in ([q] if q.label else q.named_parents()))
        return list(dict.fromkeys(ancestors))

    def own_notes(self) -> list[Note]:
        """Return the notes on this input and its ancestors, stopping at other inputs."""
        below = (note for parent in self.parents if not parent.rule for note in parent.own_notes())
        return [*self.notes, *below]

    def __add__(self, other: Operand) -> "Figure":
        return _apply("+", self, other)

    def __radd__(self, other: Operand) -> "Figure":
        return _apply("+", other, self)

    def __sub__(self, other: Operand) -> "Figure":
        return _apply("-", self, other)

    def __rsub__(self, other: Operand) -> "Figure":
        return _apply("-", other, self)

    def __mul__(self, other: Operand) -> "Figure":
        return _apply("*", self, other)

    def __truediv__(self, other: Operand) -> "Figure":
        return _apply("/", self, other)

    def __pow__(self, other: Operand) -> "Figure":
        return _apply("^", self, other)


def _apply(op: str, *operands: Operand) -> Figure:
    left, right = (x if isinstance(x, Figure) else Figure(Decimal(x)) for x in operands)
    if left.value is None or right.value is None:
        return Figure(None, op=op, parents=[left, right])
    if op == "/" and not right.value:
        raise InputError("A formula divides by zero.")
    value = OPERATIONS[op](left.value, right.value)
    if abs(value) > 10**15:
        raise InputError(
            f"A formula gives {value:.3g}, which is implausibly large; check the units."
        )
    return Figure(EXACT.normalize(value) if op in "*/^" else value, op=op, parents=[left, right])


def mean(figures: Sequence[Figure]) -> Figure:
    """Return the arithmetic mean, which is missing if any of the figures is."""
    if len(figures) == 1:
        return figures[0]
    values = [figure.value for figure in figures if figure.value is not None]
    value = EXACT.divide(reduce(EXACT.add, values), len(values)) if values else None
    return Figure(value if len(values) == len(figures) else None, op="mean", parents=figures)


def median(figures: Sequence[Figure]) -> Figure:
    """Return the median, which is missing if any of the figures is."""
    if any(figure.value is None for figure in figures):
        return Figure(None, op="median", parents=figures)
    in_order = sorted(figures, key=lambda figure: figure.value or 0)
    middle = in_order[(len(figures) - 1) // 2 : len(figures) // 2 + 1]
    return Figure(mean(middle).value, op="median", parents=figures)


def extreme(op: Literal["max", "min"], figures: Sequence[Figure]) -> Figure:
    values = [figure.value for figure in figures if figure.value is not None]
    choose = max if op == "max" else min
    return Figure(choose(values) if len(values) == len(figures) else None, op=op, parents=figures)


def missing(why: Note | str, series: str = "") -> Figure:
    """Return a missing figure, with a note that says why."""
    return Figure(None, notes=[why if isinstance(why, Note) else Note("missing", why, series)])


def plain(value: Decimal | None, most: int = 6) -> str:
    """Format a value for display, rounding it only if it has more than `most` decimal places."""
    if value is None:
        return "missing"
    if -int(value.as_tuple().exponent) > most:
        return f"{round_half_up(value, most):f}".rstrip("0").rstrip(".")
    return f"{value:f}"
