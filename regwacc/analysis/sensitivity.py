"""What a row's WACC is made of, and how it answers to each input."""

from decimal import Decimal

from regwacc.figures.figure import Figure
from regwacc.figures.formulas import Formula, unrounded_wacc
from regwacc.figures.results import FIELDS, INPUTS, STEPS, TITLES
from regwacc.sets.parameter_set import Row

NUDGES = {name: field.nudge for name, field in INPUTS.items()}
LAYERS = {
    layer: tuple(name for name, field in FIELDS.items() if field.layer == layer)
    for layer in dict.fromkeys(field.layer for field in INPUTS.values() if field.layer)
} | {"Set by hand": ("cost_of_debt_pct", "cost_of_equity_pct")}


def composition(row: Row, formula: Formula) -> dict[str, Decimal]:
    """The WACC is linear in its rates, so each layer is the WACC with the other layers at zero."""
    rates = {name for names in LAYERS.values() for name in names}
    nothing = {name: Figure(Decimal(0)) for name in rates & row.inputs.keys()}
    layers = {
        title: unrounded_wacc(
            row.inputs | {n: f for n, f in nothing.items() if n not in names}, formula
        )
        for title, names in LAYERS.items()
    }
    return {title: value for title, value in layers.items() if value and not value.is_nan()}


def sensitivity(row: Row, formula: Formula) -> list[tuple[str, Decimal, Decimal]]:
    """For each input that matters: the step in words, and the WACC's move down and up, in bp."""
    base, found = unrounded_wacc(row.inputs, formula), []
    for name, figure in row.inputs.items():
        if name in STEPS or figure.value is None or base.is_nan():
            continue
        step, moves = Decimal(NUDGES[name]), []
        for value in figure.value - step, figure.value + step:
            if name in ("gearing_pct", "tax_pct") and not 0 <= value < 100:
                value = figure.value
            moves.append(100 * (unrounded_wacc(row.inputs | {name: Figure(value)}, formula) - base))
        if any(abs(move) > Decimal("1e-9") for move in moves):
            found.append((f"{TITLES[name]} ± {step}", moves[0], moves[1]))
    return found
