"""Rules that need no market data."""

import operator
from decimal import Decimal
from functools import reduce
from typing import Annotated

import msgspec

from regwacc.figures.figure import Figure, Origin, extreme, mean
from regwacc.figures.notes import Kind
from regwacc.figures.wording import Label, Listing, Phrase
from regwacc.method.rules.base import Context, Rule


def check_number(value: object) -> None:
    if not isinstance(value, int | Decimal) or isinstance(value, bool):
        raise ValueError(f"{value!r} is neither a number nor an input's name")
    if (
        not Decimal(value).is_finite()
        or abs(Decimal(value)) > 10**6
        or -Decimal(value).adjusted() > 30
    ):
        raise ValueError(f"{value} is not a usable number")


def _named(term: object) -> object:
    return Label.of(term) if isinstance(term, str) else term


class Constant(Rule, frozen=True, kw_only=True):
    value: Decimal

    def __post_init__(self) -> None:
        check_number(self.value)

    def figure(self, context: Context) -> Figure:
        return Figure(self.value, origin=Origin("method file", self.cite))

    def words(self, context: Context) -> str:
        return "A constant of the method"


class Combination(Rule, frozen=True, kw_only=True):
    """A rule whose terms are numbers, or the names of other inputs."""

    def terms(self) -> list[object]:
        raise NotImplementedError

    def __post_init__(self) -> None:
        for term in self.terms():
            if not isinstance(term, str):
                check_number(term)

    def references(self) -> list[str]:
        return [term for term in self.terms() if isinstance(term, str)]

    def resolve(self, term: object, context: Context) -> Figure:
        if isinstance(term, str):
            return context.input(term)
        return Figure(Decimal(str(term)), origin=Origin("method file", self.cite))


class Same(Combination, frozen=True, kw_only=True):
    of: str

    def terms(self) -> list[object]:
        return [self.of]

    def figure(self, context: Context) -> Figure:
        return context.input(self.of)

    def words(self, context: Context) -> str:
        return Phrase("The same as {other}", other=Label.of(self.of))


class Range(Combination, frozen=True, kw_only=True):
    low: object
    high: object
    point: object = None  # the point estimate, if the method gives one

    def __post_init__(self) -> None:
        Combination.__post_init__(self)
        if not self.references() and Decimal(str(self.low)) > Decimal(str(self.high)):
            raise ValueError(f"low ({self.low}) is above high ({self.high})")
        if self.point is not None and not self.references():
            low, high, point = (Decimal(str(term)) for term in self.terms())
            if not low <= point <= high:
                raise ValueError(f"point ({point}) is not from low ({low}) to high ({high})")

    def terms(self) -> list[object]:
        return [self.low, self.high] if self.point is None else [self.low, self.high, self.point]

    def figure(self, context: Context) -> Figure:
        if (term := getattr(self, context.bound)) is not None:
            return self.resolve(term, context)
        middle = mean([self.resolve(end, context) for end in (self.low, self.high)])
        return middle.noted(Kind.MIDDLE_OF_THE_RANGE.note())

    def words(self, context: Context) -> str:
        text, ends = (
            "A range from {low} to {high}",
            {"low": _named(self.low), "high": _named(self.high)},
        )
        if self.point is None:
            return Phrase(text, **ends)
        return Phrase(text + ", with a point estimate of {point}", **ends, point=_named(self.point))


class Sum(Combination, frozen=True, kw_only=True):
    of: Annotated[list[object], msgspec.Meta(min_length=1, max_length=50)]

    def terms(self) -> list[object]:
        return self.of

    def combine(self, figures: list[Figure]) -> Figure:
        return reduce(operator.add, figures)

    def figure(self, context: Context) -> Figure:
        return self.combine([self.resolve(term, context) for term in self.of])

    def words(self, context: Context) -> str:
        kind, terms = type(self).__name__.lower(), Listing(map(_named, self.of))
        return Phrase("The {kind} of {terms}", kind=kind, terms=terms)


class Mean(Sum, frozen=True, kw_only=True):
    def combine(self, figures: list[Figure]) -> Figure:
        return mean(figures)


class Product(Sum, frozen=True, kw_only=True):
    def combine(self, figures: list[Figure]) -> Figure:
        return reduce(operator.mul, figures)


class Max(Sum, frozen=True, kw_only=True):
    def combine(self, figures: list[Figure]) -> Figure:
        return extreme("max", figures)

    def words(self, context: Context) -> str:
        return Phrase("The greatest of {terms}", terms=Listing(map(_named, self.of)))


class Min(Sum, frozen=True, kw_only=True):
    def combine(self, figures: list[Figure]) -> Figure:
        return extreme("min", figures)

    def words(self, context: Context) -> str:
        return Phrase("The least of {terms}", terms=Listing(map(_named, self.of)))


class Difference(Sum, frozen=True, kw_only=True):
    of: Annotated[list[object], msgspec.Meta(min_length=2, max_length=2)]

    def combine(self, figures: list[Figure]) -> Figure:
        return figures[0] - figures[1]

    def words(self, context: Context) -> str:
        return Phrase("{first} less {second}", first=_named(self.of[0]), second=_named(self.of[1]))


class WeightedMean(Sum, frozen=True, kw_only=True):
    """A weighted mean whose weights must add up to 1 or 100, so that a typo is detected."""

    weights: list[Decimal]

    def __post_init__(self) -> None:
        Sum.__post_init__(self)
        for weight in self.weights:
            check_number(weight)
        if len(self.weights) != len(self.of):
            raise ValueError(f"{len(self.weights)} weights for {len(self.of)} figures")
        if min(self.weights) < 0 or sum(self.weights) not in (1, 100):
            raise ValueError("the weights must be 0 or more, and add up to 1 or to 100")

    def combine(self, figures: list[Figure]) -> Figure:
        weighted = (f * weight for f, weight in zip(figures, self.weights, strict=True))
        return reduce(operator.add, weighted) / sum(self.weights)

    def words(self, context: Context) -> str:
        terms, weights = Listing(map(_named, self.of)), Listing(self.weights)
        return Phrase("The mean of {terms}, weighted {weights}", terms=terms, weights=weights)
