"""Work a figure out again with other values for some of its ancestors, as a spreadsheet would."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import reduce

from regwacc.errors import InputError
from regwacc.figures.figure import EXACT, OPERATIONS, Figure, round_half_up

Values = dict[Figure, Decimal | None]


class Recalculation:
    """The steps from some figures of a tree to its top, which can be run with other values."""

    def __init__(self, top: Figure, changing: Iterable[Figure]) -> None:
        self.top, self.steps, affected = top, list[Figure](), set(changing)
        for figure in top.walk(set(affected)):
            if not affected.isdisjoint(figure.parents):
                affected.add(figure)
                self.steps.append(figure)

    def values(self, given: Mapping[Figure, Decimal | None]) -> Values:
        """Return the given values, and those of every figure that depends on them."""
        values = dict(given)
        for step in self.steps:
            operands = [values.get(parent, parent.value) for parent in step.parents]
            known = [operand for operand in operands if operand is not None]
            values[step] = _operate(step, known) if len(known) == len(operands) else None
        return values

    def value(self, given: Mapping[Figure, Decimal | None]) -> Decimal | None:
        """Return the top figure's value."""
        return self.values(given).get(self.top, self.top.value)


def recalculated(top: Figure, given: Mapping[Figure, Decimal | None]) -> Decimal | None:
    """Return the value that a figure has if some of its ancestors have other values."""
    return Recalculation(top, given).value(given)


def _operate(step: Figure, operands: Sequence[Decimal]) -> Decimal:
    if step.op in OPERATIONS:
        if step.op == "/" and not operands[1]:
            raise InputError("A formula divides by zero.")
        return OPERATIONS[step.op](*operands)
    match step.op:
        case "round":
            return round_half_up(operands[0], step.places)
        case "mean" | "median":
            middle = sorted(operands)[(len(operands) - 1) // 2 : len(operands) // 2 + 1]
            terms = operands if step.op == "mean" else middle
            return EXACT.divide(reduce(EXACT.add, terms), len(terms))
        case "max":
            return max(operands)
        case "min":
            return min(operands)
        case "=" | "given":
            return operands[0]
    raise ValueError(f'The operation "{step.op}" does not follow from its parents\' values.')
