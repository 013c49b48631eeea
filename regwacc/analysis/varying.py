"""The WACC over a grid of values for one or two inputs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from regwacc.analysis.worth import Amount, asset_base_of, per_year, worth_note
from regwacc.arguments import several
from regwacc.errors import BadValue, InputError
from regwacc.figures.figure import Figure, round_half_up
from regwacc.figures.formulas import out_of_range
from regwacc.figures.notes import Kind
from regwacc.figures.recalculation import Recalculation
from regwacc.figures.results import WACC
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import Label
from regwacc.market.known import Market, open_market
from regwacc.sets.applicable import applicable_set
from regwacc.sets.choosing import AsOf, MethodChoice, choose_method, moment
from regwacc.sets.derivation import Overrides, what_ifs
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.what_ifs import unit_warning, what_ifs_behind
from sources.tables.numbers import typed_number

Varied = Mapping[str, str | Sequence[str | float | Decimal]]

MOST_CELLS = 10_000
# These notes on a what-if hold whatever its value.
ON_ANY_VALUE = Kind.IDLE_WHAT_IF, Kind.IDLE_FOR_SOME, Kind.ONLY_OTHER_FORMS, Kind.NOT_RELEVERED
ON_THE_RATE = Kind.APPROVED, Kind.DECIDED_RATE, Kind.TRANSITION, Kind.WHAT_IF


class Axis(NamedTuple):
    """One input that is varied. A shift's `name` ends in its sign."""

    name: str
    values: list[Decimal]

    @property
    def key(self) -> str:
        """The input, as `NAME` or `SECTOR.NAME`."""
        return self.name.rstrip("+- ")


@dataclass
class Sensitivity(Tabular):
    """A set's WACCs over a grid, with one row per sector and combination of values."""

    result: ParameterSet  # the set that the changes are measured from
    axes: list[Axis]
    grids: list[tuple[Row, dict[tuple[Decimal, ...], Decimal | None]]]  # each row's WACCs
    notes: list[str]
    asset_base: Decimal | None = None

    def cell(self, row: Row, wacc: Decimal | None) -> dict[str, Decimal | None]:
        """Return a WACC with its change from a row's own."""
        own = row[WACC]
        change = None if wacc is None or own is None else round_half_up(100 * (wacc - own), 2)
        worth = {"change_per_year": per_year(change, self.asset_base)} if self.asset_base else {}
        return {WACC: wacc, "change_bp": change, **worth}

    def records(self) -> Records:
        names = [axis.name for axis in self.axes]
        return self.result.marked(
            [
                {"sector": row.sector, "bound": row.bound}
                | dict(zip(names, values, strict=True))
                | self.cell(row, wacc)
                for row, waccs in self.grids
                for values, wacc in waccs.items()
            ]
        )

    def about(self) -> dict[str, Any]:
        varied = {axis.name: axis.values for axis in self.axes}
        base = {"asset_base": self.asset_base} if self.asset_base else {}
        return self.result.about() | {"varied": varied, **base, "notes": self.notes}


def vary_inputs(
    method: MethodChoice | None = None,
    year: int | None = None,
    *,
    vary: Varied,
    sector: str | None = None,
    asset_base: Amount | None = None,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    current: bool = False,
) -> Sensitivity:
    """Give each sector's WACC for every combination of one or two inputs' values.

    Each WACC is that of the same what-if in `derive`.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is the home's.
        year: The year that the set is for. By default it is the newest that can be derived.
        vary: By input name or `SECTOR.NAME`, a list of values, or text such as `40,50,60` or
            `40:60:10`. After a name that ends in `+` or `-`, the values are shifts.
        sector: Give only this sector. By default all are given.
        asset_base: An amount on which to add what each change is worth a year.
        overrides: What-if values that hold throughout, also in the set that changes are measured
            from.
        as_of: Use only the data known at this date or time, as in `derive`.
        current: Start from the data and the method's file, even if a version is approved.

    Returns:
        A table with one row per sector and combination, with `wacc_pct` and `change_bp`.

    Raises:
        InputError: If an argument is invalid, or the grid has more than 10,000 cells.
    """
    with open_market(moment(as_of)) as market:
        result = applicable_set(choose_method(method, market), year, market, overrides, current)
        return sensitivity_of(result, market, vary, sector, asset_base)


def sensitivity_of(
    result: ParameterSet,
    market: Market,
    vary: Varied,
    sector: str | None = None,
    asset_base: Amount | None = None,
) -> Sensitivity:
    """Vary the inputs of a set that was derived from this market.

    The set is derived once with the first values, and its tree is then worked out with the others.
    """
    axes, base = _axes(vary), asset_base_of(asset_base)
    for axis in (axis for axis in axes if axis.key in result.what_if):
        raise InputError(f"{axis.key} is both varied and set by a what-if. Leave one of them out.")
    checked = [
        [what_ifs(result.method, result.year, {axis.name: x})[axis.key] for x in axis.values]
        for axis in axes
    ]
    first = result.what_if | {axis.key: own[0] for axis, own in zip(axes, checked, strict=True)}
    sample = applicable_set(result.method, result.year, market, first, not result.data_of)
    cells = dict(zip(product(*(axis.values for axis in axes)), product(*checked), strict=True))
    wanted = result.sector(sector) if sector else result.rows
    grids = [
        (row, dict(zip(cells, _waccs(sample, varied, axes, list(cells.values())), strict=True)))
        for row, varied in zip(result.rows, sample.rows, strict=True)
        if row in wanted
    ]
    notes = list(_notes(result, sample, axes, base))
    for axis in axes if sector else ():
        if Label.of(axis.key).sector not in ("", sector):
            notes.append(f"{axis.key} is an input of another sector than {sector}.")
    return Sensitivity(result, axes, grids, notes, base)


def _axes(vary: Varied) -> list[Axis]:
    if not isinstance(vary, Mapping) or not 1 <= len(vary) <= 2:
        raise InputError("Vary one input or two, as in --vary gearing_pct=40,50,60.")
    axes = [Axis(name.strip(), _values(name, given)) for name, given in vary.items()]
    if len({axis.key for axis in axes}) < len(axes):
        raise InputError(f"{axes[0].key} is varied twice.")
    _check_size(math.prod(len(axis.values) for axis in axes))
    return axes


def _check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"The grid has {cells:,} cells, and the limit is {MOST_CELLS:,}. Take larger steps."
        )


def _values(name: str, given: str | Sequence[str | float | Decimal]) -> list[Decimal]:
    """Parse a list of values or a range. Between semicolons, a value may have a decimal comma."""
    is_range = isinstance(given, str) and ":" in given
    if isinstance(given, str):
        given = given.split(next((mark for mark in ":;" if mark in given), ","))
    try:
        values = [typed_number(value) for value in several(given)]
    except ValueError as error:
        raise BadValue(name, str(error)) from None
    if is_range:
        if len(values) != 3 or values[2] <= 0 or values[0] > values[1]:
            raise BadValue(name, "Write a range as FROM:TO:STEP, going up, as in 40:60:5.")
        start, end, step = values
        _check_size(count := int((end - start) / step) + 1)
        return [start + number * step for number in range(count)]
    if not values or len(set(values)) < len(values):
        raise BadValue(name, "Give each value once. With decimal commas, write 0,4;0,5.")
    return values


def _waccs(
    sample: ParameterSet, row: Row, axes: list[Axis], cells: list[tuple[Decimal, ...]]
) -> Iterator[Decimal | None]:
    """Yield a row's WACC for each cell, and raise InputError where `derive` would."""
    wacc = row.unrounded(WACC)
    leaves = [what_ifs_behind(wacc).get(axis.key, Figure(None)) for axis in axes]
    recalculation = Recalculation(wacc, leaves)
    inputs = {
        name: Recalculation(figure, leaves)
        for name, figure in row.inputs.items()
        if figure in recalculation.steps
    }
    places = None if wacc in leaves or wacc.origin else sample.method.header.rounding.wacc_pct
    for cell in cells:
        given = dict(zip(leaves, cell, strict=True))
        for name, steps in inputs.items():
            if (value := steps.value(given)) is not None and (why := out_of_range(name, value)):
                raise BadValue(str(steps.top.label), f"{why}.")
        value = recalculation.value(given)
        yield value if value is None or places is None else round_half_up(value, places)


def _notes(
    result: ParameterSet, sample: ParameterSet, axes: list[Axis], asset_base: Decimal | None
) -> Iterator[str]:
    if asset_base:
        yield worth_note(result, asset_base)
    notes = [note for note in sample.remarks if note.kind in ON_ANY_VALUE]
    for axis in (axis for axis in axes if axis.name == axis.key):
        doubts = (unit_warning(Label.of(axis.key).name, value) for value in axis.values)
        notes += next(filter(None, doubts), [])
    notes += [note for note in result.remarks if note.is_caution or note.kind in ON_THE_RATE]
    yield from dict.fromkeys(result.worded(note) for note in notes)
    if any(row["applied_wacc_pct"] != row[WACC] for row in result.rows):
        yield "The grid gives the WACC that the inputs give, and not the applied WACC."
