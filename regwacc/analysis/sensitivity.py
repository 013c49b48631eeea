"""What a row's WACC is made of, and how it answers to each input."""

from collections import defaultdict
from decimal import Decimal

from msgspec.structs import replace

from regwacc.figures.figure import Figure
from regwacc.figures.formulas import Formula, unrounded_wacc
from regwacc.figures.results import FIELDS, INPUTS, LATER_INPUTS, STEPS, TITLES
from regwacc.sets.parameter_set import Row

NUDGES = {name: field.nudge for name, field in FIELDS.items() if field.nudge}
BY_HAND, INFLATION, ADDITION = "Set by hand", "Inflation", "Addition"
# By title, the rates in each. The last three are not made of whole inputs.
LAYERS: dict[str, tuple[str, ...]] = {
    layer: tuple(name for name, field in FIELDS.items() if field.layer == layer)
    for layer in dict.fromkeys(
        field.layer for field in (*INPUTS.values(), *FIELDS.values()) if field.layer
    )
} | {BY_HAND: (), INFLATION: (), ADDITION: ()}


def composition(row: Row, formula: Formula) -> dict[str, Decimal]:
    """In its inputs' terms the WACC is linear in its rates, so each counts as it would alone."""
    inputs = {name: f for name, f in row.inputs.items() if name != "wacc_addition_pct"}
    if "market_premium_pct" in row.figures:  # so that it does not move with Rf
        inputs["market_premium_pct"] = row.figures["market_premium_pct"]
    linear = replace(
        formula,
        terms=formula.input_terms,
        round={k: x for k, x in formula.round.items() if k == "equity_beta"},
    )
    rates = {name for names in LAYERS.values() for name in names} & inputs.keys()
    layers: dict[str, Decimal] = defaultdict(Decimal)
    for name in sorted(rates):
        alone = inputs | {other: Figure(Decimal(0)) for other in rates - {name}}
        origin = inputs[name].origin
        is_by_hand = name in STEPS and origin is not None and origin.publisher == "what-if"
        layers[BY_HAND if is_by_hand else FIELDS[name].layer] += unrounded_wacc(alone, linear)
    converted = replace(linear, terms=formula.terms)
    layers[INFLATION] = unrounded_wacc(inputs, converted) - unrounded_wacc(inputs, linear)
    layers[ADDITION] = row.get("wacc_addition_pct") or Decimal(0)
    return {
        title: layers[title] for title in LAYERS if layers[title] and not layers[title].is_nan()
    }


def sensitivity(row: Row, formula: Formula) -> list[tuple[str, Decimal, Decimal]]:
    """For each input that matters: the step in words, and the WACC's move down and up, in bp."""
    base, found = unrounded_wacc(row.inputs, formula), []
    behind = {
        part
        for figure in row.inputs.values()
        for parent in figure.parents
        for part in parent.walk()
    }
    for name, figure in row.inputs.items():
        # One that another input is built on would move that too, which is not worked out here.
        if figure.value is None or base.is_nan() or (name in LATER_INPUTS and figure in behind):
            continue
        step, moves = Decimal(NUDGES[name]), []
        for value in figure.value - step, figure.value + step:
            if name in ("gearing_pct", "tax_pct") and not 0 <= value < 100:
                value = figure.value
            moves.append(100 * (unrounded_wacc(row.inputs | {name: Figure(value)}, formula) - base))
        if any(abs(move) > Decimal("1e-9") for move in moves):
            found.append((f"{TITLES[name]} ± {step}", moves[0], moves[1]))
    return found
