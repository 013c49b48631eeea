"""Rendering of a figure's formula, for people or for a spreadsheet."""

from collections.abc import Sequence

from regwacc.figures.figure import Figure, plain

BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


class Notation:
    """A renderer of formulas for people, in which labelled parents appear as their values."""

    def formula(self, figure: Figure) -> str:
        match figure.op, figure.parents:
            case "mean", parents:
                return self.mean(parents)
            case "median", parents:
                return self.average("median", parents)
            case "count" | "slope" | "standard_error", _:
                return self.statistic(figure)
            case ("max" | "min") as op, parents:
                return self.call(op, [self.term(parent) for parent in parents])
            case "round", (parent,):
                return self.round(self.term(parent), figure.places)
            case "=" | "given", (parent, *_):
                return self.term(parent)
            case op, (left, right):
                return self.binary(
                    self.term(left, BINDING[op]), op, self.term(right, BINDING[op] + 1)
                )
        return self.literal(figure)

    def term(self, figure: Figure, binding: int = 0) -> str:
        if figure.label:
            return self.reference(figure)
        if figure.op in ("=", "given"):
            return self.term(figure.parents[0], binding)
        text = self.formula(figure)
        return f"({text})" if BINDING.get(figure.op, 4) < binding else text

    def reference(self, figure: Figure) -> str:
        return plain(figure.value)

    def literal(self, figure: Figure) -> str:
        return plain(figure.value)

    def binary(self, left: str, op: str, right: str) -> str:
        return f"{left} {op.replace('*', '×').replace('-', '−')} {right}"

    def mean(self, parents: Sequence[Figure]) -> str:
        return self.average("mean", parents)

    def average(self, kind: str, parents: Sequence[Figure]) -> str:
        """Return the formula of a mean or a median."""
        if len(parents) > 10:
            return f"{kind} of {len(parents)}"
        return f"{kind}({', '.join(plain(parent.value) for parent in parents)})"

    def statistic(self, figure: Figure) -> str:
        """Return the formula of a statistic of returns, which are too many to show people."""
        return self.literal(figure)

    def call(self, function: str, arguments: Sequence[str]) -> str:
        return f"{function}({', '.join(arguments)})"

    def round(self, inner: str, places: int) -> str:
        return f"round({inner}, {places})"
