"""Attribute the change in a WACC between two parameter sets to its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from regwacc.analysis.peers import describe_peer_moves, peer_moves
from regwacc.analysis.shares import exact_shares, rotated_shares
from regwacc.analysis.worth import Amount, asset_base_of, per_year, worth_note
from regwacc.arguments import several
from regwacc.errors import InputError
from regwacc.figures.figure import Figure, plain, round_half_up
from regwacc.figures.formulas import Formula, calculate, inputs_read, unrounded_wacc
from regwacc.figures.results import INPUTS, STEPS, WACC
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import InputName, Label, Listing, Phrase, SectorName
from regwacc.method.model import Method
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.notes import under_method
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.stored import VersionChoice
from regwacc.settings import default_method

FORMULA, GIVEN, ROUNDING = "formula", "given", "rounding"
# The inputs that a row needs in order to calculate each intermediate step itself.
STEP_INPUTS = {
    "cost_of_debt_pct": {"debt_premium_pct"},
    "cost_of_equity_pct": {"asset_beta", "market_premium_pct"},
    "equity_beta": {"asset_beta"},
    "market_premium_pct": {"total_market_return_pct"},
}
APPLIED_FIELDS = (
    "applied_before",
    "applied_after",
    "applied_effect_bp",
)  # of the WACC's record

MOST_EXACT = 12  # changed inputs; each one more doubles the time of the exact shares
ROTATED = (
    f"More than {MOST_EXACT} inputs changed, so each one's share is not averaged over every order "
    "of the changes, but over each rotation of the formula's order and its reverse."
)


class Part(NamedTuple):
    """One input's contribution to the change in a WACC."""

    name: str  # an input's name, "formula", "given" or "rounding"
    before: Decimal | None
    after: Decimal | None
    effect_bp: Decimal


class Bridge(NamedTuple):
    """The change in one row's WACC between two sets, split into parts.

    There are no parts if either WACC is missing.
    """

    before: Row
    after: Row
    parts: list[Part]
    change_bp: Decimal | None

    def records(self) -> list[dict[str, Any]]:
        bound = self.before.bound if self.after.bound == "point" else self.after.bound
        total = "wacc_pct", self.before["wacc_pct"], self.after["wacc_pct"], self.change_bp
        records = [
            {"sector": self.after.sector, "bound": bound}
            | dict(zip(("input", "before", "after", "effect_bp"), part, strict=True))
            | dict.fromkeys(APPLIED_FIELDS)
            | {"sector_before": self.before.sector}
            for part in (*self.parts, total)
        ]
        records[-1].update(zip(APPLIED_FIELDS, self.applied(), strict=True))
        return records

    def applied(self) -> tuple[Decimal | None, Decimal | None, Decimal | None]:
        """Return the applied WACC before and after, and its change in basis points."""
        start, end = self.before["applied_wacc_pct"], self.after["applied_wacc_pct"]
        if start is None or end is None:
            return start, end, None
        return start, end, round_half_up(100 * (end - start), 2)

    def is_exact(self) -> bool:
        """Return whether the shares are averaged over every order of the changes."""
        return sum(part.name != ROUNDING for part in self.parts) <= MOST_EXACT

    def applied_differs(self) -> bool:
        return any(row["applied_wacc_pct"] != row["wacc_pct"] for row in (self.before, self.after))


@dataclass
class SetDiff(Tabular):
    """The difference between two sets, with one row per sector and input and one per WACC."""

    before: ParameterSet
    after: ParameterSet
    bridges: list[Bridge]
    asset_base: Decimal | None = None

    @property
    def notes(self) -> list[str]:
        notes: list[str] = [
            under_method(f"{side.method.name} {side.year}", side, note)
            for side in (self.before, self.after)
            for note in side.remarks
            if note.is_caution
        ]
        if self.before.basis != self.after.basis:
            bases = (
                side.basis.removeprefix("The WACC is ").rstrip(".")
                for side in (self.before, self.after)
            )
            notes.append("The first WACC is {}, and the second {}.".format(*bases))
        given = (b for b in self.bridges if any(part.name == GIVEN for part in b.parts))
        notes += filter(None, map(_behind_a_given_wacc, given))
        if self.asset_base:
            notes.insert(0, worth_note(self.after, self.asset_base))
        if not all(bridge.is_exact() for bridge in self.bridges):
            notes.append(ROTATED)
        for bridge in self.bridges:
            notes += describe_peer_moves(peer_moves(bridge.before, bridge.after))
        paired = {row.sector for bridge in self.bridges for row in (bridge.before, bridge.after)}
        if unmatched := sorted({*self.before.method.sectors, *self.after.method.sectors} - paired):
            sectors = Listing(map(SectorName, unmatched), ", ")
            notes.append(
                Phrase("In one method only, and not compared: {sectors}.", sectors=sectors)
            )
        return list(dict.fromkeys(notes))

    def title_of(self, bridge: Bridge) -> str:
        """Return the title of a bridge's row, with the first set's if that is another sector."""
        title = self.after.title_of(bridge.after)
        is_same = bridge.before.name == bridge.after.name
        return title if is_same else f"{self.before.title_of(bridge.before)} to {title}"

    def records(self) -> Records:
        records = [record for bridge in self.bridges for record in bridge.records()]
        if base := self.asset_base:
            for record in records:
                record["change_per_year"] = per_year(record["effect_bp"], base)
                record["applied_change_per_year"] = per_year(record["applied_effect_bp"], base)
        return self.after.marked(records)

    def about(self) -> dict[str, Any]:
        moves = dict.fromkeys(m for b in self.bridges for m in peer_moves(b.before, b.after))
        sides = {"before": self.before.about(), "after": self.after.about()}
        return sides | {"peers": [move._asdict() for move in moves], "notes": self.notes}


def _behind_a_given_wacc(bridge: Bridge) -> str:
    """Name the changed figures that a rule builds the WACC from, as it is not split among them."""

    def sources(row: Row) -> dict[str, Decimal | None]:
        ruled = (f for f in row.figures[WACC].walk() if f.rule and isinstance(f.label, Label))
        leaves = (f for f in ruled if not any(parent.rule for parent in f.named_parents()))
        return {Label.of(f.label).name: f.value for f in leaves}

    old, new = sources(bridge.before), sources(bridge.after)
    changes = [
        Phrase(
            "{name} from {was} to {now}",
            name=InputName(name),
            was=plain(old[name], 4),
            now=plain(new[name], 4),
        )
        for name in new
        if name != WACC and name in old and old[name] != new[name]
    ]
    text = "The WACC of {row} is given by a rule, in which these changed: {changes}."
    return Phrase(text, row=bridge.after.subject, changes=Listing(changes)) if changes else ""


def diff_sets(
    first: int,
    second: int,
    methods: Sequence[MethodChoice] = (),
    *,
    overrides: Overrides | None = None,
    as_of: Sequence[AsOf] = (),
    stored: Sequence[VersionChoice] = (),
    current: bool = False,
    asset_base: Amount | None = None,
) -> SetDiff:
    """Split the change in each sector's WACC between two sets among its inputs.

    An option with a single value applies to both sets. If that would make them identical, the first
    of these that is given tells them apart: `stored` applies only to the first set, `current` only
    to the second, `as_of` only to the first, or `overrides` only to the second.

    Args:
        first: The year of the first set.
        second: The year of the second set.
        methods: One method for both sets, or one for each, as shipped names, paths or loaded
            methods. The default is the home's.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: One date or time for both sets, or one for each. Only the data known then is used. By
            default, all loaded data is used.
        stored: One stored version for both sets, or one for each, as numbers or `last`.
        current: Derive the set from the data and the method's file, even if a version is approved.
        asset_base: An amount on which to add what each change is worth a year.

    Returns:
        A table of each input's effect on each sector's WACC, in basis points.

    Raises:
        InputError: If an argument is invalid, more than two methods or times are given, or the
            methods have no sector in common.
    """
    methods, moments = several(methods) or [default_method()], several(as_of) or [None]
    versions: list[VersionChoice | None] = [*several(stored)] or [None]
    if max(len(methods), len(moments), len(versions)) > 2:
        raise InputError("--method, --as-of and --stored may each be given twice at most.")
    sides: list[dict[str, Any]] = [
        {"method": methods[end], "year": year, "as_of": moments[end], "stored": versions[end]}
        | {"overrides": overrides, "current": current}
        for end, year in ((0, first), (-1, second))
    ]
    if sides[0] == sides[1] and max(len(moments), len(versions)) == 1:
        if stored:
            sides[0] |= {"overrides": None, "current": False, "as_of": None}
            sides[1]["stored"] = None
        elif current:
            sides[0]["current"] = False
        elif as_of:
            sides[1]["as_of"] = None
        else:
            sides[0]["overrides"] = None
    before, after = (derive(**side) for side in sides)
    return SetDiff(before, after, bridges(before, after), asset_base_of(asset_base))


def bridges(before: ParameterSet, after: ParameterSet) -> list[Bridge]:
    """Return a bridge for each sector that both sets have, and for the others of one kind.

    A single figure is compared with the point estimate of a range, or else with both its ends.
    """
    formulas = before.method.header.formula, after.method.header.formula
    olds, news = before.by_sector(), after.by_sector()
    matched = [
        _bridge(old, new, formulas)
        for new in after.rows
        for sector in _counterparts(new.sector, before.method, after.method)
        for old in olds[sector]
        if _are_paired(old, new, olds[sector], news[new.sector])
    ]
    if not matched:
        raise InputError(f"{before.method.name} and {after.method.name} have no sector in common.")
    return matched


def _counterparts(sector: str, before: Method, after: Method) -> list[str]:
    """Return the same sector of the first method, or else its unpaired ones of that kind."""
    if sector in before.sectors:
        return [sector]
    kind, left = after.kinds[sector], (name for name in before.sectors if name not in after.sectors)
    return [name for name in left if before.kinds[name] == kind != "other"]


def _are_paired(old: Row, new: Row, olds: list[Row], news: list[Row]) -> bool:
    in_both = {row.bound for row in olds} & {row.bound for row in news}
    return old.bound == new.bound or not in_both


def _bridge(before: Row, after: Row, formulas: tuple[Formula, Formula]) -> Bridge:
    """Split a change by Shapley values: each input's effect, averaged over all orders of change.

    Inputs interact (the effect of a beta depends on the market premium), so any single order would
    be arbitrary and open to dispute.
    """
    start, end = before["wacc_pct"], after["wacc_pct"]
    if start is None or end is None:
        return Bridge(before, after, [], None)

    if WACC in before.inputs or WACC in after.inputs:  # it has no parts to share the change
        change = round_half_up(100 * (end - start), 2)
        return Bridge(before, after, [Part(GIVEN, start, end, change)] if change else [], change)
    old, new = _comparable(before, after, formulas)

    def value(inputs: dict[str, Figure], name: str) -> Decimal | None:
        return inputs[name].value if name in inputs else None

    changed = [name for name in (*INPUTS, *STEPS) if value(old, name) != value(new, name)]
    if formulas[0].arithmetic() != formulas[1].arithmetic():
        changed.append(FORMULA)

    def wacc(switched: frozenset[str]) -> Decimal:
        inputs = {name: f for name, f in old.items() if name not in switched}
        inputs |= {name: f for name, f in new.items() if name in switched}
        return unrounded_wacc(inputs, formulas[1] if FORMULA in switched else formulas[0])

    change = round_half_up(100 * (end - start), 2)
    shares = exact_shares if len(changed) <= MOST_EXACT else rotated_shares
    effects = shares(changed, cache(wacc))
    if any(x.is_nan() for x in effects.values()):  # a what-if stands in for a missing input
        return Bridge(before, after, [], change)
    parts = [
        Part(name, value(old, name), value(new, name), round_half_up(100 * effect, 2))
        for name, effect in effects.items()
    ]
    if rest := change - sum(part.effect_bp for part in parts):
        parts.append(Part(ROUNDING, None, None, rest))
    return Bridge(before, after, parts, change)


def _comparable(
    before: Row, after: Row, formulas: tuple[Formula, Formula]
) -> list[dict[str, Figure]]:
    """Return both rows' inputs, adjusted so that any mix of the two gives a WACC.

    An intermediate step that one method gives directly is compared as a whole. A tax or inflation
    rate that only one row has does not count as a change: it is copied to the other row, so that
    both rows' inputs fit both formulas.
    """
    sides = [dict(before.inputs), dict(after.inputs)]
    calculated = [calculate(side, formula) for side, formula in zip(sides, formulas, strict=True)]
    for step, needed in STEP_INPUTS.items():
        is_given = any(step in side and not needed <= side.keys() for side in sides)
        if is_given and all(step in figures for figures in calculated):
            for side, figures in zip(sides, calculated, strict=True):
                side[step] = figures[step]
                if step == "market_premium_pct":
                    side.pop("total_market_return_pct", None)
    if sides[0].keys() == before.inputs.keys() == after.inputs.keys() == sides[1].keys():
        return sides
    read = {name for side in sides for formula in formulas for name in inputs_read(side, formula)}
    for name in read & {"tax_pct", "inflation_pct", "risk_free_pct", "country_premium_pct"}:
        for side, other in sides, sides[::-1]:
            if name not in side and name in other:
                side[name] = other[name]
    return [{name: f for name, f in side.items() if name in read} for side in sides]
