"""A number that knows its parents. Every output is a reading of the tree that these build."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, reduce
from typing import Literal, NamedTuple, TypeAlias

from regwacc.errors import InputError
from regwacc.figures.notes import Note, Status
from regwacc.figures.periods import Period

Operand: TypeAlias = "Figure | Decimal | int"

EXACT, SETTLED = Context(prec=50), Context(prec=40)
OPERATIONS = {"+": EXACT.add, "-": EXACT.subtract, "*": EXACT.multiply, "/": EXACT.divide}


@cache
def _unit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def round_half_up(value: Decimal, places: int) -> Decimal:
    """Half away from zero. A tie that came through a recurring fraction stays a tie."""
    return EXACT.plus(SETTLED.plus(value).quantize(_unit(places), ROUND_HALF_UP, EXACT))


class Origin(NamedTuple):
    """Where an observation or a constant comes from."""

    publisher: str  # ECB, OECD, Damodaran, own figure, bundled, method file or what-if
    citation: str = ""
    file: str = ""
    sha256: str = ""
    fetched_at: datetime | None = None


class Figure:
    """`value` is None where the figure is missing. Nothing changes a figure once it is in use."""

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
    ) -> None:
        self.value = value
        self.label = label  # empty for a step inside a formula
        # + - * / mean max min round; empty for a leaf; = for another name; or given, for the first
        # parent's value where the other parents chose it.
        self.op = op
        self.parents = tuple(parents)
        self.places = places
        self.origin = origin
        self.notes = tuple(notes)
        self.series, self.period = series, period  # of a market figure
        self.rule, self.cite = rule, cite  # of a method's input or result
        self.status: Status = "missing" if value is None else "final"
        parts: tuple[Figure | Note, ...] = (*self.parents, *self.notes)
        for part in parts if value is not None else ():
            if part.status != "final":
                self.status = "provisional"

    def __repr__(self) -> str:
        return f"Figure({self.value}, {self.label!r})"

    @property
    def when(self) -> Period:
        """The period of a market figure."""
        return Period(self.period)

    def named(
        self,
        label: str,
        *,
        notes: Iterable[Note] = (),
        series: str = "",
        period: str = "",
        rule: str = "",
        cite: str = "",
    ) -> "Figure":
        """This figure under a name. One that has a name keeps it, and becomes the parent."""
        own = self if not self.label else Figure(self.value, op="=", parents=[self])
        return Figure(
            own.value, label, op=own.op, parents=own.parents, places=own.places, origin=own.origin,
            notes=(*own.notes, *notes), series=series, period=period, rule=rule, cite=cite,
        )  # fmt: skip

    def noted(self, *notes: Note) -> "Figure":
        return Figure(self.value, op="=", parents=[self], notes=notes) if notes else self

    def rounded(self, places: int | None) -> "Figure":
        if places is None:
            return self
        value = None if self.value is None else round_half_up(self.value, places)
        return Figure(value, op="round", parents=[self], places=places)

    def walk(self, seen: set["Figure"] | None = None) -> Iterator["Figure"]:
        """Every figure of the tree once, parents first."""
        seen = set() if seen is None else seen
        found: list[Figure] = []

        def visit(figure: Figure) -> None:
            seen.add(figure)
            for parent in figure.parents:
                if parent not in seen:
                    visit(parent)
            found.append(figure)

        if self not in seen:
            visit(self)
        return iter(found)

    def named_parents(self) -> list["Figure"]:
        """The nearest parents that have a name."""
        found = (p for q in self.parents for p in ([q] if q.label else q.named_parents()))
        return list(dict.fromkeys(found))

    def own_notes(self) -> list[Note]:
        """The notes on an input and below it, down to the other inputs."""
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
    return Figure(EXACT.normalize(value) if op in "*/" else value, op=op, parents=[left, right])


def mean(figures: Sequence[Figure]) -> Figure:
    if len(figures) == 1:
        return figures[0]
    values = [figure.value for figure in figures if figure.value is not None]
    value = EXACT.divide(reduce(EXACT.add, values), len(values)) if values else None
    return Figure(value if len(values) == len(figures) else None, op="mean", parents=figures)


def extreme(op: Literal["max", "min"], figures: Sequence[Figure]) -> Figure:
    values = [figure.value for figure in figures if figure.value is not None]
    choose = max if op == "max" else min
    return Figure(choose(values) if len(values) == len(figures) else None, op=op, parents=figures)


def missing(why: Note | str, series: str = "") -> Figure:
    return Figure(None, notes=[why if isinstance(why, Note) else Note("missing", why, series)])


def plain(value: Decimal | None, most: int = 6) -> str:
    """A value for people: as it stands, or cut to `most` places if it has more."""
    if value is None:
        return "missing"
    if -int(value.as_tuple().exponent) > most:
        return f"{round_half_up(value, most):f}".rstrip("0").rstrip(".")
    return f"{value:f}"
