"""Derivation of a year's parameter set from a method and the market data."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial

from regwacc.arguments import whole_number
from regwacc.errors import BadValue, InputError, nearest
from regwacc.figures.formulas import out_of_range
from regwacc.figures.results import INPUTS, STEPS
from regwacc.figures.wording import Label
from regwacc.market.known import Market
from regwacc.method.decisions import in_year
from regwacc.method.model import Method
from regwacc.method.references import uses
from regwacc.sets.evaluation import Evaluation, rows_of
from regwacc.sets.notes import remarks_on
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.what_ifs import Shift, WithPlusSign
from sources.tables.numbers import typed_number

Overrides = Mapping[str, str | float | Decimal]

FIRST_YEAR, LAST_YEAR = 1950, 2200


def year_range(first: int, last: int) -> list[int]:
    """Validate two years, and return the years from the first to the last inclusive."""
    for year in first, last:
        whole_number("The year", year)
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise InputError(f"The year {year} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    if first > last:
        raise InputError(f"The years run backwards: {first} is after {last}.")
    return list(range(first, last + 1))


def derive_set(
    method: Method, year: int, market: Market, overrides: Overrides | None = None
) -> ParameterSet:
    """Derive a method's set for a year from the given market data, with its notes."""
    year_range(year, year)
    what_if = what_ifs(method, year, overrides)
    rows = rows_of(Evaluation(method, year, market, what_if))
    result = ParameterSet(method, year, rows, what_if, market.as_of, data_entry=market.entry)
    result.remarks = remarks_on(result, market)
    return result


def what_ifs(method: Method, year: int, overrides: Overrides | None) -> dict[str, Decimal]:
    """Validate the user's overrides, and return them as exact numbers.

    A name that ends in `+` or `-` shifts its input, and its value becomes a `Shift`.
    """
    if not isinstance(overrides or {}, Mapping):
        raise InputError('The what-ifs must be by name, as in {"gearing_pct": 60}.')
    values: dict[str, Decimal] = {}
    for typed, given in (overrides or {}).items():
        key = typed.rstrip("+- ")
        if key in values:
            raise InputError(f"{key}: it has two what-ifs. Give one.")
        values[key] = _what_if(method, year, key, given, typed.removeprefix(key).strip())
    return values


def derive_newest(
    method: Method, market: Market, overrides: Overrides | None = None, latest: int | None = None
) -> ParameterSet:
    """Return the newest set that can be derived, or else the newest that is decided or closed."""
    of_year = partial(derive_set, method, market=market, overrides=overrides)
    return newest_of(method, market, of_year, latest)


def newest_of(
    method: Method,
    market: Market,
    of_year: Callable[[int], ParameterSet],
    latest: int | None = None,
) -> ParameterSet:
    """Go back from `latest`, or the method's default year, to a set that is not missing."""
    newest = latest or max(method.default_year(market.today), FIRST_YEAR)
    for year in range(newest, FIRST_YEAR, -1):
        if (result := of_year(year)).status != "missing":
            return result
    decided = [decision.years[1] for decision in method.header.decisions]
    return of_year(min(newest, max(decided, default=newest)))


def settable(method: Method, year: int, sector: str = "") -> list[str]:
    """Return the names that a what-if may set, for one sector or for any."""
    rules = in_year(method, year).method
    helpers = [use.slot[1] for use in uses(rules) if sector in ("", use.sector)]
    # `helpers` also has `wacc_pct` if a rule gives it.
    return list(dict.fromkeys([*INPUTS, *STEPS, *sorted(helpers)]))


def accepted(method: Method, year: int, overrides: Overrides) -> Overrides:
    """Return the overrides that apply to this set, out of those meant for several sets."""
    labels = {key: Label.of(key.rstrip("+- ")) for key in overrides}
    return {
        key: overrides[key]
        for key, label in labels.items()
        if label.sector in ("", *method.sectors)
        and label.name in settable(method, year, label.sector)
    }


def _what_if(
    method: Method, year: int, key: str, given: str | float | Decimal, sign: str
) -> Decimal:
    sector, _, name = key.rpartition(".")
    if sector and sector not in method.sectors:
        raise InputError(f'{key}: no sector "{sector}". {nearest(sector, method.sectors)}')
    if name not in (known := settable(method, year, sector)):
        raise InputError(f'{key}: no input "{name}" that can be set. {nearest(name, known)}')
    try:
        value = typed_number(given)
    except ValueError as error:
        raise BadValue(key, str(error)) from None
    if sign not in ("", "+", "-"):
        raise BadValue(key, "write NAME=VALUE, NAME+=VALUE or NAME-=VALUE.")
    if sign or isinstance(given, Shift):
        return Shift(-value if sign == "-" else value)
    if name not in method.helpers and (why := out_of_range(name, value)):
        raise BadValue(key, f"{why}.")
    return WithPlusSign(value) if str(given).strip().startswith("+") else value
