"""Break a WACC into its components, and measure its sensitivity to each input."""

from collections import defaultdict
from decimal import Decimal

from msgspec.structs import replace

from regwacc.figures.figure import Figure
from regwacc.figures.formulas import Formula, calculate, unrounded_wacc
from regwacc.figures.recalculation import recalculated
from regwacc.figures.results import FIELDS, INPUTS, STEPS, TITLES, WACC
from regwacc.sets.row import Row

NUDGES = {name: field.nudge for name, field in FIELDS.items() if field.nudge}
BY_HAND, INFLATION, ADDITION = "Set by hand", "Inflation", "Addition"
# The rates in each component, by its title. The last three do not correspond to whole inputs.
LAYERS: dict[str, tuple[str, ...]] = {
    layer: tuple(name for name, field in FIELDS.items() if field.layer == layer)
    for layer in dict.fromkeys(
        field.layer for field in (*INPUTS.values(), *FIELDS.values()) if field.layer
    )
} | {BY_HAND: (), INFLATION: (), ADDITION: ()}


def composition(row: Row, formula: Formula) -> dict[str, Decimal]:
    """Return each component's contribution to a row's WACC in percentage points, by title.

    In the terms of its inputs (real or nominal) the WACC is linear in its rates, so a rate's
    contribution is the WACC with all the other rates set to zero.
    """
    if WACC in row.inputs:
        return {}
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
    """Return how the WACC responds to a step down and a step up in each input that affects it.

    Each item is a label for the input and step, followed by the two changes in basis points. An
    input that is built on the one that moves follows it.
    """
    if WACC in row.inputs:
        return []
    wacc, responses = calculate(row.inputs, formula)[WACC], []
    for name, figure in row.inputs.items():
        if figure.value is None or wacc.value is None:
            continue
        step, moves = Decimal(NUDGES[name]), []
        for value in figure.value - step, figure.value + step:
            if name in ("gearing_pct", "tax_pct") and not 0 <= value < 100:
                value = figure.value
            moves.append(100 * ((recalculated(wacc, {figure: value}) or 0) - wacc.value))
        if any(abs(move) > Decimal("1e-9") for move in moves):
            responses.append((f"{TITLES[name]} ± {step}", moves[0], moves[1]))
    return responses
