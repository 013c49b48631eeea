"""Project each sector's WACC if yields stay where they are, or move by 100 basis points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, get_args

from regwacc.analysis.projection import Projection, RollingRule, Yields
from regwacc.arguments import one_of, whole_number, within
from regwacc.errors import BadValue, InputError
from regwacc.figures.figure import plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.results import TITLES
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import InputName, Label, Listing, Phrase, Worded, spans
from regwacc.market.assumed import Assumed
from regwacc.market.known import Market, open_market
from regwacc.method.model import Method
from regwacc.method.rules.series import Growth
from regwacc.sets.choosing import AsOf, MethodChoice, choose_method, moment
from regwacc.sets.derivation import Overrides, what_ifs
from regwacc.sets.evaluation import rows_of
from regwacc.sets.notes import from_the_tree, of_the_method, on_cheap_debt, on_the_formula
from regwacc.sets.own_figures import rests_on
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.what_if_notes import on_what_ifs
from sources.tables import units
from sources.tables.numbers import typed_number

Scenario = Literal["base", "low", "high"]
Number = str | float | Decimal

SHIFTS_PCT: dict[Scenario, int] = {"base": 0, "low": -1, "high": 1}
MAX_YEARS = 30
# The projection's own note covers the assumed months, so these notes would repeat it.
REDUNDANT_NOTES = (Kind.ASSUMED, Kind.OTHER_YIELDS)


class Projector:
    """A projector of one method's future sets from one state of the market."""

    def __init__(
        self,
        method: Method,
        market: Market,
        yield_pct: Number | None = None,
        shift_bp: Number | None = None,
        overrides: Overrides | None = None,
    ) -> None:
        self.method, self.market, self.overrides = method, market, overrides
        self.yields, known = Yields(method), Assumed(market)
        self.newest = self.yields.main and self.yields.newest(known, self.yields.main.country)
        self.held = self.yields.newest_held(known)
        if not self.newest and (yield_pct, shift_bp) != (None, None):
            raise InputError(f"{method.name} has no rule for yields, so there is none to move.")
        level = self.newest.value if self.newest else None
        self.shift_pct = _shift_pct(level or Decimal(0), yield_pct, shift_bp)
        self.unit_warnings = list(_unit_warnings(yield_pct, shift_bp))
        self.first = self.yields.first_open_year(known)
        if self.next_period and method.header.period_years:
            self.first = self.next_period

    @property
    def next_period(self) -> int | None:
        """The year after the last decision ends, or None if the method has no decisions."""
        return max((d.years[1] + 1 for d in self.method.header.decisions), default=None)

    def sets(self, years: Sequence[int], scenario: Scenario) -> list[tuple[ParameterSet, Decimal]]:
        """Project each year's set, paired with the known share of its window in per cent."""
        market = Assumed(self.market)
        self.yields.assume(market, self.shift_pct + SHIFTS_PCT[scenario], max(years))
        projected = []
        for year in years:
            what_if = what_ifs(self.method, year, self.overrides)
            rows = rows_of(Projection(self.method, year, market, what_if, self.first - 1))
            result = ParameterSet(self.method, year, rows, what_if, market.as_of, scenario=scenario)
            result.remarks = self._remarks(result, scenario)
            projected.append((result, self.yields.known_share_pct(market, year)))
        return projected

    def one(self, year: int, scenario: Scenario) -> ParameterSet:
        """Project one year's set, or raise InputError if the year is outside the outlook."""
        if not self.first <= year < self.first + MAX_YEARS:
            last = self.first + MAX_YEARS - 1
            raise InputError(f"The outlook runs from {self.first} to {last}, so not {year}.")
        return self.sets([year], scenario)[0][0]

    def _assumptions(self, scenario: Scenario) -> Iterator[str]:
        if self.newest and self.yields.main:
            yield Phrase(
                "{series} was {newest} in {month}, and the {scenario} scenario takes every month "
                "that is not known at {level}.",
                series=Phrase("{country}'s 10-year yield", country=self.yields.main.country),
                newest=plain(self.newest.value, 3),
                month=self.newest.period,
                scenario=scenario,
                level=plain((self.newest.value or 0) + self.shift_pct + SHIFTS_PCT[scenario], 3),
            )
        for figure in self.held.values():
            yield Phrase(
                "Every scenario holds {series} at {value}, its value for {period}.",
                series=figure.series,
                value=plain(figure.value, 3),
                period=figure.period,
            )
        if any(isinstance(rule, Growth) for rule in self.yields.held):
            yield "An index that is held does not grow, so its growth falls towards zero."

    def _remarks(self, result: ParameterSet, scenario: Scenario) -> list[Note]:
        assumed = list(self._assumptions(scenario))
        if names := self._constant_inputs(result):
            held = f"as in the set for {self.first - 1}"
            decisions = (
                self.method.decision_for(y) for y in range(result.year, self.first - 1, -1)
            )
            if (decision := next(filter(None, decisions), None)) and not decision.covers(
                self.first - 1
            ):
                held = f"as decided for {decision.span}, or else {held}"
            text = "Every other input is held constant, {held}: {inputs}."
            assumed.append(Phrase(text, held=held, inputs=Listing(map(InputName, names))))
        return [
            Kind.PROJECTION.note(assumed=Listing(assumed, " ")),
            *self.unit_warnings,
            *on_what_ifs(result),
            *self.market.warnings(),
            *rests_on(result.figures(), self.market),
            *(note for note in from_the_tree(result) if note.kind not in REDUNDANT_NOTES),
            *on_the_formula(result),
            *on_cheap_debt(result),
            *of_the_method(result),
        ]

    def _constant_inputs(self, result: ParameterSet) -> list[str]:
        """Return the inputs that depend on no yield, and the constant parts of those that do."""
        moving = {slot[1] for slot, rule in result.rules().items() if isinstance(rule, RollingRule)}
        names = []
        for figure in result.input_figures():
            used = {part.label.name for part in figure.walk() if isinstance(part.label, Label)}
            if isinstance(figure.label, Label):
                if not used & moving and figure.label.name in TITLES:
                    names.append(figure.label.name)
                elif used & moving:
                    parts = (p.label for p in figure.named_parents() if isinstance(p.label, Label))
                    names += [part.name for part in parts if part.name not in moving]
                    moving.add(figure.label.name)
        return list(dict.fromkeys(names))


def _number(name: str, given: Number, low: int = -2000, high: int = 2000) -> Decimal:
    try:
        value = typed_number(given)
    except ValueError as error:
        raise BadValue(name, str(error)) from None
    if not low <= value <= high:
        raise BadValue(name, f"{value} is not from {low} to {high}.")
    return value


def _shift_pct(newest: Decimal, yield_pct: Number | None, shift_bp: Number | None) -> Decimal:
    if yield_pct is not None and shift_bp is not None:
        raise BadValue("shift", "Give a yield or a shift, and not both.")
    if yield_pct is not None:
        return _number("yield", yield_pct, -10, 50) - newest
    if "%" in str(shift_bp):
        raise BadValue("shift", "Give basis points: 50 is half a per cent.")
    return _number("shift", shift_bp or 0) / 100


def _unit_warnings(yield_pct: Number | None, shift_bp: Number | None) -> Iterator[Note]:
    if yield_pct is not None:
        level = _number("yield", yield_pct)
        if doubt := units.doubt("risk_free_pct", level):
            yield Kind.UNIT_IN_DOUBT.note(doubt=f"The yield of {doubt.about(level)}")
    if shift_bp is not None and 0 < abs(shift := _number("shift", shift_bp)) < 5:
        doubt_on_shift = f"The shift is in basis points, so {shift} is {shift / 100} per cent"
        yield Kind.UNIT_IN_DOUBT.note(doubt=doubt_on_shift)


@dataclass
class Outlook(Tabular):
    """A method's projected sets, with one row per scenario, year and sector."""

    method: Method
    sets: list[tuple[ParameterSet, Decimal]]  # each with the known share of its window, in per cent
    next_period: ParameterSet | None  # its first year, in the base scenario

    @property
    def years(self) -> list[int]:
        return sorted({result.year for result, _ in self.sets})

    def scenario(self, name: Scenario) -> list[ParameterSet]:
        return [result for result, _ in self.sets if result.scenario == name]

    @property
    def notes(self) -> list[str]:
        """The first year's notes, plus those of the first later year that cannot be projected."""
        first, *later = self.scenario("base")
        notes = first.notes_for_both()
        notes.insert(1, self.scenarios_note)
        if self.next_period:
            notes.insert(2, self._next_period_note(self.next_period))
        if first.status != "missing":
            missing = next((result for result in later if result.status == "missing"), None)
            notes += missing.notes_for_both()[1:] if missing else []
        repeated = {result.worded(n) for result, _ in self.sets for n in on_cheap_debt(result)}
        return [*dict.fromkeys(note for note in notes if note not in repeated), *self.cheap_debt]

    @property
    def cheap_debt(self) -> list[str]:
        """A warning on the first set with debt below Rf, in the base scenario if that has one."""
        base = [*self.scenario("base"), *filter(None, [self.next_period])]
        found = [
            (result, note)
            for result in (*base, *self.scenario("high"), *self.scenario("low"))
            for note in on_cheap_debt(result)
        ]
        if not found:
            return []
        first, note = found[0]
        years = sorted({result.year for result, _ in found if result.scenario == first.scenario})
        text = "{note} In the {scenario} scenario, it is below it in {years}."
        return [
            Phrase(text, note=first.worded(note), scenario=first.scenario, years=spans(years, 2))
        ]

    @property
    def scenarios_note(self) -> str:
        """A sentence on how the scenarios differ."""
        if Yields(self.method).main:
            return "The low and the high scenario take yields 100 basis points either side."
        return "The scenarios are the same, as they move only what the rules for yields read."

    def _next_period_note(self, result: ParameterSet) -> str:
        rates = [
            Phrase("{wacc} for {row}", wacc=result.shown(row, "wacc_pct"), row=row.subject)
            for row in result.rows
            if row["wacc_pct"] is not None
        ]
        text = "The next period starts in {year}, and the base scenario would give {rates}."
        if not rates:
            return f"The next period starts in {result.year}, and no WACC can be projected for it."
        note = Phrase(text, year=result.year, rates=Listing(rates))
        return Worded(note, result.reader.words(note))

    def records(self) -> Records:
        return [
            {"year": result.year, "scenario": result.scenario, "known_share_pct": share} | record
            for result, share in self.sets
            for record in result.records()
        ]

    def about(self) -> dict[str, Any]:
        formula = self.method.header.formula
        return {
            "method": self.method.name,
            "projection": True,
            "tax_basis": formula.tax_basis,
            "terms": formula.wacc_terms,
            "next_period": self.next_period and self.next_period.year,
            "notes": self.notes,
        }


def outlook_from(projector: Projector, years: int = 5) -> Outlook:
    """Project `years` years in every scenario, and the start of the next regulatory period."""
    span = range(projector.first, projector.first + years)
    sets = [each for scenario in SHIFTS_PCT for each in projector.sets(span, scenario)]
    start, upcoming = projector.next_period, None
    if start and start >= projector.market.today.year:
        ((upcoming, _),) = projector.sets([start], "base")
    return Outlook(projector.method, sets, upcoming)


def project_outlook(
    method: MethodChoice | None = None,
    years: int = 5,
    *,
    yield_pct: Number | None = None,
    shift_bp: Number | None = None,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
) -> Outlook:
    """Project each sector's WACC for the coming years, in a base, low and high scenario.

    The outlook starts with the first year whose window of yields the loaded data does not fill or,
    for a method with regulatory periods, with the year after its last decision. The low and high
    scenarios move the assumed yield by 100 basis points. Nothing is stored.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is the home's.
        years: How many years to project, from 1 to 30. The default is 5.
        yield_pct: The yield to assume for unknown months, in per cent. By default, the newest known
            yield.
        shift_bp: Basis points to add to the newest known yield, as an alternative to `yield_pct`.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.

    Returns:
        A table with one row per scenario, year and sector.

    Raises:
        InputError: If an argument is invalid, or both `yield_pct` and `shift_bp` are given.
        RegwaccError: If the method reads no yields, or none are loaded.
    """
    whole_number("The number of years", years)
    within("The number of years", years, 1, MAX_YEARS)
    with open_market(moment(as_of)) as market:
        projector = Projector(choose_method(method, market), market, yield_pct, shift_bp, overrides)
        return outlook_from(projector, years)


def project_set(
    method: MethodChoice,
    year: int,
    scenario: Scenario = "base",
    *,
    yield_pct: Number | None = None,
    shift_bp: Number | None = None,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
) -> ParameterSet:
    """Project the parameter set for one year and scenario of the outlook.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method.
        year: A year within 30 years of the outlook's start.
        scenario: `base` (the default), or `low` or `high` for yields 100 basis points below or
            above it.
        yield_pct: The yield to assume for unknown months, in per cent. By default, the newest known
            yield.
        shift_bp: Basis points to add to the newest known yield, as an alternative to `yield_pct`.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.

    Returns:
        The projected set, which is not stored.

    Raises:
        InputError: If an argument is invalid, the year is outside the outlook, or both `yield_pct`
            and `shift_bp` are given.
        RegwaccError: If the method reads no yields, or none are loaded.
    """
    one_of("scenario", scenario, get_args(Scenario))
    whole_number("The year", year)
    with open_market(moment(as_of)) as market:
        projector = Projector(choose_method(method, market), market, yield_pct, shift_bp, overrides)
        return projector.one(year, scenario)
