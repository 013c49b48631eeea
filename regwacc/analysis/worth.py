"""What a change in the WACC is worth a year, on a regulated asset base."""

from decimal import Decimal

from regwacc.errors import BadValue
from regwacc.figures.figure import round_half_up
from regwacc.sets.parameter_set import ParameterSet
from sources.tables.numbers import decimal_mark, is_ambiguous, number

Amount = str | float | Decimal


def asset_base_of(given: Amount | None) -> Decimal | None:
    """Return an asset base as an exact number. As text, it may have groups of thousands."""
    if given is None:
        return None
    text = str(given).replace("_", "")
    if isinstance(given, str) and is_ambiguous(text):
        raise BadValue("asset_base", f'"{given}" may hold a decimal mark or a thousands mark.')
    try:
        value = number(text, decimal_mark([text]) or ".")
    except ValueError:
        value = 0
    if not value > 0 or "%" in text:
        raise BadValue("asset_base", f'"{given}" is not an amount above zero, such as 2500000000.')
    return Decimal(f"{Decimal(repr(value)).normalize():f}")


def per_year(change_bp: Decimal | None, asset_base: Decimal) -> Decimal | None:
    """Return what so many basis points are worth a year."""
    return None if change_bp is None else round_half_up(asset_base * change_bp / 10_000, 2)


def money(amount: Decimal | None, signed: bool = False) -> str:
    """Format an amount with groups of thousands, and with decimals only if it is small."""
    if amount is None:
        return "–"
    places = 0 if abs(amount) >= 1000 or amount == amount.to_integral_value() else 2
    return f"{round_half_up(amount, places):{'+' if signed and amount else ''},f}"


def worth_note(result: ParameterSet, asset_base: Decimal) -> str:
    """Say what a basis point is worth, and on which basis."""
    header = result.method.header
    currency = f" {header.currency}" if header.currency else ""
    whose = " for each sector" if len(result.method.sectors) > 1 else ""
    point = asset_base / 10_000
    worth = money(point) if point >= 1 else f"{point.normalize():f}"
    return (
        f"On an asset base of {money(asset_base)}{currency}{whose}, a basis point is worth "
        f"{worth}{currency} a year. Amounts are on the WACC's own basis: {header.formula.basis}."
    )
