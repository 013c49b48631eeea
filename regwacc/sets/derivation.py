"""Apply a method to the market for one year."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache, partial

from regwacc.errors import InputError, nearest
from regwacc.figures.figure import Figure, Origin, plain
from regwacc.figures.formulas import calculate, out_of_range
from regwacc.figures.notes import Kind, Note
from regwacc.figures.results import INPUTS, STEPS
from regwacc.figures.wording import Label, Phrase, SectorName
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.method.references import Use, follow, parts, start, uses
from regwacc.method.rules import Context, Range, Rule
from regwacc.method.rules.arithmetic import Product, Sum
from regwacc.sets.parameter_set import ParameterSet, Row, bound_suffix
from regwacc.sets.remarks import remarks_on
from sources import units
from sources.numbers import typed_number

Overrides = Mapping[str, str | float | Decimal]

FIRST_YEAR, LAST_YEAR = 1950, 2200


def year_range(first: int, last: int) -> list[int]:
    for year in first, last:
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise InputError(f"The year {year} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    if first > last:
        raise InputError(f"The years run backwards: {first} is after {last}.")
    return list(range(first, last + 1))


def derive_set(
    method: Method, year: int, market: Market, overrides: Overrides | None = None
) -> ParameterSet:
    year_range(year, year)
    what_if = {name: _what_if(method, name, value) for name, value in (overrides or {}).items()}
    evaluation = Evaluation(method, year, market, what_if)
    rows = [
        evaluation.row(sector, bound) for sector in method.sectors for bound in evaluation.bounds
    ]
    _apply_transitions(method, year, rows)
    result = ParameterSet(method, year, rows, what_if, market.as_of)
    result.remarks = remarks_on(result, market)
    return result


def derive_newest(
    method: Method, market: Market, overrides: Overrides | None = None, latest: int | None = None
) -> ParameterSet:
    """The newest set that can be derived; if none can, the newest whose windows have closed."""
    newest = latest or max(method.newest_closed(market.today), FIRST_YEAR)
    for year in range(newest, FIRST_YEAR, -1):
        if (found := derive_set(method, year, market, overrides)).status != "missing":
            return found
    return derive_set(method, newest, market, overrides)


def _what_if(method: Method, key: str, given: str | float | Decimal) -> Decimal:
    sector, _, name = key.rpartition(".")
    if sector and sector not in method.sectors:
        raise InputError(f'{key}: no sector "{sector}". {nearest(sector, method.sectors)}')
    helpers = [use.slot[1] for use in uses(method) if sector in ("", use.sector)]
    if name not in (known := list(dict.fromkeys([*INPUTS, *STEPS, *sorted(helpers)]))):
        raise InputError(f'{key}: no input "{name}" that can be set. {nearest(name, known)}')
    try:
        value = typed_number(given)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    if why := out_of_range(name, value):
        raise InputError(f"{key}: {why}.")
    return value


def _by_hand(key: str, value: Decimal) -> Figure:
    doubts = _doubt(key.rpartition(".")[2], value)
    return Figure(
        value,
        Label.of(key),
        origin=Origin("what-if"),
        rule="Set by hand as a what-if",
        notes=doubts,
    )


def _doubt(name: str, value: Decimal) -> list[Note]:
    doubt = units.doubt(name, value)
    return [Kind.UNIT_IN_DOUBT.note(doubt=doubt.about(Decimal(plain(value))))] if doubt else []


def _doubts_on(name: str, rule: Rule, figure: Figure) -> list[Note]:
    """On what the user wrote. An observation has been checked already, knowing its period."""
    tree = list(figure.walk())
    if figure.value is None or any(note.warning for part in tree for note in part.notes):
        return []
    observed = [part for part in tree if part.series]
    # A series of the user's own may have a name that tells no unit.
    if not any("_pct" in part.series or "beta" in part.series for part in observed) and (
        doubts := _doubt(name, figure.value)
    ):
        return doubts
    if isinstance(rule, Sum) and not isinstance(rule, Product) and name.endswith("_pct"):
        numbers = (Decimal(str(term)) for term in rule.terms() if not isinstance(term, str))
        return [note for number in numbers for note in _doubt("term_pct", number)]
    return []


class Evaluation:
    """Works out each input once, so that sectors which share an input share its figure."""

    def __init__(
        self, method: Method, year: int, market: Market, what_if: Mapping[str, Decimal]
    ) -> None:
        self.method, self.year, self.market = method, year, market
        self.what_if = {key: _by_hand(key, value) for key, value in what_if.items()}
        self.known: dict[tuple[Use, str], Figure] = {}
        self._is_ranged, self._is_own = cache(self._has_range), cache(self._has_own_part)
        self.bounds = ["low", "high"] if any(map(self._is_ranged, uses(method))) else ["point"]

    def _has_range(self, use: Use) -> bool:
        is_range = isinstance(self.method.rules[use.slot], Range)
        return is_range or any(map(self._is_ranged, parts(self.method, use)))

    def _has_own_part(self, use: Use) -> bool:
        """Whether a rule gives this sector another figure than it gives those with no own part."""
        if use.slot[0]:
            return True
        for name in self.method.rules[use.slot].references():
            part = follow(self.method, use, name)
            if "." not in name and part:
                if f"{use.sector}.{name}" in self.what_if:
                    return True
                if name not in self.what_if and self._is_own(part):
                    return True
        return False

    def input(self, sector: str, bound: str, reference: str) -> Figure:
        return self._figure(start(self.method, sector, reference), sector, bound, reference)

    def _part(self, whole: Use, bound: str, reference: str) -> Figure:
        return self._figure(follow(self.method, whole, reference), whole.sector, bound, reference)

    def _figure(self, use: Use | None, sector: str, bound: str, reference: str) -> Figure:
        key = reference if "." in reference else f"{sector}.{reference}"
        if given := self.what_if.get(key) or self.what_if.get(key.rpartition(".")[2]):
            return given
        assert use, "validation has followed every reference"
        bound = bound if self._is_ranged(use) else "point"
        shared = use if self._is_own(use) else Use("", use.slot)
        if (shared, bound) not in self.known:
            label = Label(shared.sector, use.slot[1])
            self.known[shared, bound] = self._evaluate(use, bound, label)
        return self.known[shared, bound]

    def _evaluate(self, use: Use, bound: str, label: Label) -> Figure:
        rule, name = self.method.rules[use.slot], use.slot[1]
        others = partial(self._part, use, bound)
        context = Context(self.market, self.year, bound, self.method.header.country, others)
        try:
            figure = rule.figure(context).rounded(rule.round)
            if figure.value is not None and (why := out_of_range(name, figure.value)):
                raise InputError(f"{why}.")
        except InputError as error:
            if str(error).startswith(self.method.file):
                raise
            raise InputError(f"{self.method.file}: {label}: {error}") from None
        rounding = "" if rule.round is None else f"; rounded to {rule.round} places"
        return figure.named(
            Label(label.sector, name, bound_suffix(bound)),
            rule=Phrase("{rule}{rounding}", rule=rule.words(context), rounding=rounding),
            cite=rule.cite,
            notes=_doubts_on(name, rule, figure),
        )

    def row(self, sector: str, bound: str) -> Row:
        inputs = {
            name: self.input(sector, bound, name)
            for name in (*INPUTS, *STEPS)
            if self.method.slot(sector, name) or {name, f"{sector}.{name}"} & self.what_if.keys()
        }
        header, suffix = self.method.header, bound_suffix(bound)
        figures = calculate(inputs, header.formula, lambda name: Label(sector, name, suffix))
        for name in (*STEPS, "wacc_pct"):
            if (places := getattr(header.rounding, name)) is not None and name not in inputs:
                label, rule = (
                    Label(sector, name, f"{suffix}, as published"),
                    f"Rounded to {places} places",
                )
                figures[name] = figures[name].rounded(places).named(label, rule=rule)
        figures["applied_wacc_pct"] = figures["wacc_pct"]
        return Row(sector, bound, inputs, figures)


def _apply_transitions(method: Method, year: int, rows: list[Row]) -> None:
    by_name = {(row.sector, row.bound): row for row in rows}
    for applied in method.header.applied:
        for row in rows:
            if row.sector == applied.sector and year in applied.years:
                taken = by_name[applied.takes, row.bound].figures["wacc_pct"]
                rule = Phrase(
                    "In {year}, {sector} gets the WACC of {takes}",
                    year=year,
                    sector=SectorName(row.sector),
                    takes=SectorName(applied.takes),
                )
                label = Label(row.sector, "applied_wacc_pct", bound_suffix(row.bound))
                row.figures["applied_wacc_pct"] = taken.named(label, rule=rule, cite=applied.cite)
