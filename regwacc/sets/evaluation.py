"""Evaluation of a method's inputs for a year, and of each sector's row from those inputs."""

import copy
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, partial

from regwacc.errors import BadValue, InputError
from regwacc.figures.figure import Figure, Origin
from regwacc.figures.formulas import Labels, calculate, cited, other_forms, out_of_range
from regwacc.figures.notes import Kind, Note
from regwacc.figures.results import FORMS, INPUTS, STEPS, WACC, WITH_A_GIVEN_WACC
from regwacc.figures.wording import Label, Phrase, SectorName, Worded, counted
from regwacc.market.known import Market
from regwacc.method.decisions import APPLIED, InYear, decided_rate, in_year
from regwacc.method.model import Method, Slot
from regwacc.method.references import Use, follow, names_in, parts, start, uses
from regwacc.method.rules import Constant, Context, Range, Rule
from regwacc.method.rules.arithmetic import Product, Sum
from regwacc.sets.row import Row, bound_suffix
from regwacc.sets.what_ifs import shifts_among, unit_warning, what_if_figure, what_ifs_behind

CERTAINTY_NOTES = {"second-hand": Kind.SECOND_HAND, "inferred": Kind.INFERRED}
# What a shift can apply to besides the inputs: the figures that the formula calculates.
CALCULATED = "market_premium_pct", *STEPS


def _unit_warnings(name: str, rule: Rule, figure: Figure) -> list[Note]:
    """Return unit warnings for numbers that the user wrote.

    Observations are skipped, because they were already checked with their period known.
    """
    tree = list(figure.walk())
    if (
        rule.unit_is_known
        or figure.value is None
        or any(note.warning for part in tree for note in part.notes)
    ):
        return []
    observed = [part for part in tree if part.series]
    # A series of the user's own may have a name that does not show its unit.
    if not any("_pct" in part.series or "beta" in part.series for part in observed) and (
        doubts := unit_warning(name, figure.value)
    ):
        return doubts
    if isinstance(rule, Sum) and not isinstance(rule, Product) and name.endswith("_pct"):
        numbers = (Decimal(str(term)) for term in rule.terms() if not isinstance(term, str))
        return [note for number in numbers for note in unit_warning("term_pct", number)]
    return []


class Evaluation:
    """An evaluator that computes each input once, so that sectors share common figures."""

    def __init__(
        self, method: Method, year: int, market: Market, what_if: Mapping[str, Decimal]
    ) -> None:
        self.full_method, (self.method, self.sources) = method, self._rules(method, year)
        self.year, self.market = year, market
        self.what_if = {key: what_if_figure(key, value) for key, value in what_if.items()}
        self.values, self.shifts = what_if, shifts_among(what_if)
        self._shifted: dict[tuple[Figure, str], Figure] = {}
        self._figures: dict[tuple[Use, str], Figure] = {}
        self._is_ranged, self._is_sector_specific = (
            cache(self._has_range),
            cache(self._has_sector_part),
        )
        rules = [self.method.rules[use.slot] for use in uses(self.method)]
        ranges = [rule for rule in rules if isinstance(rule, Range)]
        self.bounds = ["low", "high"] if ranges else ["point"]
        if any(rule.point is not None for rule in ranges):
            self.bounds.insert(1, "point")

    def _rules(self, method: Method, year: int) -> InYear:
        return in_year(method, year)

    def _has_range(self, use: Use) -> bool:
        is_range = isinstance(self.method.rules[use.slot], Range)
        return is_range or any(map(self._is_ranged, parts(self.method, use)))

    def _has_sector_part(self, use: Use) -> bool:
        """Return whether the rule gives this sector a figure that differs from the shared one."""
        if use.slot[0]:
            return True
        for name in names_in(self.method.rules[use.slot]):
            part = follow(self.method, use, name)
            if "." not in name:
                if f"{use.sector}.{name}" in self.what_if:
                    return True
                is_replaced = name in self.what_if and name not in self.shifts
                if part and not is_replaced and self._is_sector_specific(part):
                    return True
        return False

    def input(self, sector: str, bound: str, reference: str) -> Figure:
        """Return the figure of a named input for one sector and bound."""
        return self._figure(start(self.method, sector, reference), sector, bound, reference)

    def _part(self, whole: Use, bound: str, reference: str) -> Figure:
        return self._figure(follow(self.method, whole, reference), whole.sector, bound, reference)

    def _optional_part(self, whole: Use, bound: str, name: str) -> Figure | None:
        is_set_by_hand = {name, f"{whole.sector}.{name}"} & self.what_if.keys() - self.shifts
        exists = is_set_by_hand or follow(self.method, whole, name)
        return self._part(whole, bound, name) if exists else None

    def _figure(self, use: Use | None, sector: str, bound: str, reference: str) -> Figure:
        key = reference if "." in reference else f"{sector}.{reference}"
        keys = [each for each in (key.rpartition(".")[2], key) if each in self.what_if]
        # The last one that replaces the input is the start, and the shifts after it are added.
        start = max(
            (place for place, each in enumerate(keys) if each not in self.shifts), default=None
        )
        if start is not None:
            return self._with_shifts(self.what_if[keys[start]], keys[start + 1 :])
        assert use, "validation has followed every reference"
        figure = self._of_the_method(use, bound)
        if keys and not what_ifs_behind(figure).keys().isdisjoint(keys):
            # It is built on another sector's input of the same name, and is shifted only once.
            others = {each: value for each, value in self.values.items() if each not in keys}
            figure = self._with_what_ifs(others)._of_the_method(use, bound)
        return self._with_shifts(figure, keys)

    def _with_what_ifs(self, what_if: Mapping[str, Decimal]) -> "Evaluation":
        """Return this evaluation with fewer what-ifs, and with the same figures for them."""
        other = copy.copy(self)
        Evaluation.__init__(other, self.full_method, self.year, self.market, what_if)
        other.what_if = {key: self.what_if[key] for key in what_if}
        return other

    def _with_shifts(self, figure: Figure, keys: Sequence[str]) -> Figure:
        for key in keys:
            if (figure, key) not in self._shifted:
                own, shifted = Label.of(key), figure + self.what_if[key]
                is_checked = own.name not in self.method.helpers and shifted.value is not None
                if is_checked and (why := out_of_range(own.name, shifted.value or Decimal(0))):
                    raise BadValue(key, f"after the shift, {why}.")
                sector = own.sector or getattr(figure.label, "sector", "")
                label = Label(sector, own.name, f"{getattr(figure.label, 'ending', '')}, shifted")
                self._shifted[figure, key] = shifted.named(label, rule="With the shift by hand")
            figure = self._shifted[figure, key]
        return figure

    def _of_the_method(self, use: Use, bound: str) -> Figure:
        bound = bound if self._is_ranged(use) else "point"
        shared = use if self._is_sector_specific(use) else Use("", use.slot)
        if (shared, bound) not in self._figures:
            label = Label(shared.sector, use.slot[1])
            self._figures[shared, bound] = self._evaluate(use, bound, label)
        return self._figures[shared, bound]

    def _evaluate(self, use: Use, bound: str, label: Label) -> Figure:
        rule, name = self.method.rules[use.slot], use.slot[1]
        others = partial(self._part, use, bound), partial(self._optional_part, use, bound)
        market, year = self._seen_from(use.slot)
        context = Context(market, year, bound, self.method.header.country, *others)
        try:
            figure = rule.figure(context).rounded_to(rule.round_to).rounded(rule.round)
            is_checked = name not in self.method.helpers and not rule.unit_is_known
            if (
                is_checked
                and figure.value is not None
                and (why := out_of_range(name, figure.value))
            ):
                warnings = (note.text for note in figure.own_notes() if note.warning)
                raise InputError(" ".join([f"{why}.", *dict.fromkeys(warnings)]))
        except InputError as error:
            if str(error).startswith(self.method.file):
                raise
            raise InputError(f"{self.method.file}: {label}: {error}") from None
        return figure.named(
            Label(label.sector, name, bound_suffix(bound)),
            rule=self._describe_rule(use.slot, context),
            cite=cited(rule.cite, rule.certainty),
            notes=[*_unit_warnings(name, rule, figure), *self._source_notes(use.slot)],
        )

    def _seen_from(self, slot: Slot) -> tuple[Market, int]:
        """Return the market data that a rule reads, and the year that its offsets count from."""
        return self.market, self.method.period_start(self.year)

    def _describe_rule(self, slot: Slot, context: Context) -> str:
        rule, decision = self.method.rules[slot], self.sources.get(slot)
        words = rule.words(context)
        if decision and isinstance(rule, Constant) and not decision.changed:
            words = f"Decided for {decision.span}"
        rounding = "" if rule.round_to is None else f"; rounded to a step of {rule.round_to}"
        rounding += "" if rule.round is None else f"; rounded to {counted(rule.round, 'place')}"
        return Phrase("{words}{rounding}", words=words, rounding=rounding)

    def _source_notes(self, slot: Slot) -> list[Note]:
        notes = _certainty_notes(self.method.rules[slot])
        if (decision := self.sources.get(slot)) and not decision.covers(self.year):
            notes.append(Kind.DECISION_CARRIED.note(years=decision.span, year=self.year))
        return notes

    def row(self, sector: str, bound: str) -> Row:
        inputs = {name: self.input(sector, bound, name) for name in self.input_names(sector)}
        return self.row_from(inputs, sector, bound)

    def _with_shifted_steps(
        self, inputs: dict[str, Figure], sector: str, label: Labels
    ) -> dict[str, Figure]:
        """Add each calculated step that a what-if shifts to the inputs."""
        for name in CALCULATED if self.shifts else ():
            keys = [key for key in (name, f"{sector}.{name}") if key in self.shifts]
            formula, is_due = self.method.header.formula, keys and name not in inputs
            if is_due and (step := calculate(inputs, formula, label).get(name)):
                inputs = inputs | {name: self._with_shifts(step, keys)}
        return inputs

    def row_from(self, inputs: dict[str, Figure], sector: str, bound: str) -> Row:
        """Apply the method's formula and rounding to a sector's inputs."""
        header, suffix = self.method.header, bound_suffix(bound)

        def label(name: str) -> Label:
            return Label(sector, name, suffix)

        inputs = self._with_shifted_steps(inputs, sector, label)
        figures = calculate(inputs, header.formula, label)
        figures |= other_forms(figures, header.formula, label)
        for name in figures.keys() & {*STEPS, "wacc_pct", *FORMS}:
            places = getattr(header.rounding, "wacc_pct" if name in FORMS else name)
            if places is not None and (
                name not in inputs or self._has_more_places(figures[name], places)
            ):
                published = Label(
                    sector, name, Worded(f"{suffix}, as published", f"{suffix}, rounded")
                )
                rule = f"Rounded to {counted(places, 'place')}"
                figures[name] = figures[name].rounded(places).named(published, rule=rule)
        figures[APPLIED] = self._decided_rate(label(APPLIED), bound, figures["wacc_pct"])
        return Row(sector, bound, inputs, figures)

    def _has_more_places(self, given: Figure, places: int) -> bool:
        """Return whether a step given by the method has more decimal places than are published.

        It is false for a what-if, which stays as it was typed.
        """
        return given not in self.what_if.values() and given.rounded(places).value != given.value

    def input_names(self, sector: str) -> list[str]:
        possible = WITH_A_GIVEN_WACC if self.method.slot(sector, WACC) else (*INPUTS, *STEPS)
        set_by_hand = {
            name
            for name in possible
            if {name, f"{sector}.{name}"} & self.what_if.keys() - self.shifts
            if name not in self.method.helpers
        }
        names = {*self.method.inputs_of(sector), *set_by_hand}
        if "total_market_return_pct" in set_by_hand and "market_premium_pct" not in set_by_hand:
            names.discard("market_premium_pct")
        return [name for name in possible if name in names]

    def _decided_rate(self, label: Label, bound: str, wacc: Figure) -> Figure:
        """Return the decided rate, or the WACC if none was decided or a what-if changed it."""
        decision = self.method.decision_for(self.year)
        if decision is None or not decision.is_for(label.sector):
            return wacc
        rule = decided_rate(self.method, decision, label.sector)
        if (yearly_rate := decision.applied_in.get(str(self.year))) is not None:
            rule = Constant(value=yearly_rate, cite=decision.cite, certainty=decision.certainty)
        if not isinstance(rule, Constant):
            return wacc
        if self.what_if:
            baseline = Evaluation(self.full_method, self.year, self.market, {}).row(
                label.sector, bound
            )
            if _unrounded(baseline.figures["wacc_pct"]) != _unrounded(wacc):
                return wacc
        return Figure(rule.value, origin=Origin("method file", rule.cite)).named(
            label,
            rule=f"The rate that was decided for {self.year}",
            cite=cited(rule.cite, rule.certainty),
            notes=[*_certainty_notes(rule), *unit_warning(APPLIED, rule.value)],
        )


def _unrounded(published: Figure) -> Decimal | None:
    return (published.parents[0] if published.op == "round" else published).value


def _certainty_notes(rule: Rule) -> list[Note]:
    return [CERTAINTY_NOTES[rule.certainty].note()] if rule.certainty in CERTAINTY_NOTES else []


def rows_of(evaluation: Evaluation) -> list[Row]:
    """Return a row for each sector and bound, with the method's transitional rates applied."""
    method = evaluation.method
    rows = [
        evaluation.row(sector, bound) for sector in method.sectors for bound in evaluation.bounds
    ]
    for label in map(Label.of, sorted(evaluation.shifts)):
        tops = (
            top for row in rows if label.sector in ("", row.sector) for top in row.inputs.values()
        )
        if all(getattr(f.label, "name", "") != label.name for top in tops for f in top.walk()):
            raise BadValue(label, "the method has no such input to shift. Give a value with =.")
    _apply_transitions(method, evaluation.year, rows)
    return rows


def _apply_transitions(method: Method, year: int, rows: list[Row]) -> None:
    """Give a sector another one's rate: the decided one if there is one, and else its WACC."""
    rates = {(row.sector, row.bound): row.figures[APPLIED] for row in rows}
    for applied in method.header.applied:
        for row in rows:
            if row.sector == applied.sector and year in applied.years:
                taken = rates[applied.takes, row.bound]
                rule = Phrase(
                    "In {year}, {sector} gets the WACC of {takes}",
                    year=year,
                    sector=SectorName(row.sector),
                    takes=SectorName(applied.takes),
                )
                label = Label(row.sector, APPLIED, bound_suffix(row.bound))
                row.figures[APPLIED] = taken.named(label, rule=rule, cite=applied.cite)
