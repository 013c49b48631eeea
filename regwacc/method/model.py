"""The data model of a method, as its file describes it."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

import msgspec

from regwacc.figures.formulas import Certainty, Formula
from regwacc.figures.periods import Period
from regwacc.figures.results import INPUTS, STEPS, WACC, WITH_A_GIVEN_WACC
from regwacc.method.rules.base import Country, Places, Rule, check_order
from regwacc.method.rules.peers import Group
from sources.catalogue.names import KEY

Slot = tuple[str, str]  # a sector ("" for all sectors) and an input's name
SectorKind = Literal["electricity", "gas", "heat", "water", "telecom", "post", "other"]
Year = Annotated[int, msgspec.Meta(ge=1950, le=2200)]
IS_A_CURRENCY = 'must be a currency\'s three-letter code in capitals, such as "EUR"'
IS_A_KEY = 'must be a flow, a slash and a key, such as "EXR/D.GBP.EUR.SP00.A", and no address'
Currency = Annotated[str, msgspec.Meta(pattern=r"^[A-Z]{3}\Z", description=IS_A_CURRENCY)]


class Strict(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Rounding(Strict, frozen=True, kw_only=True):
    """The decimal places of published results. The next step still uses them unrounded."""

    cost_of_debt_pct: Places | None = None
    equity_beta: Places | None = None
    cost_of_equity_pct: Places | None = None
    wacc_pct: Places | None = None


class Applied(Strict, frozen=True, kw_only=True):
    """A transitional rule that gives one sector another's WACC in certain years."""

    sector: str
    takes: str
    years: list[int]
    cite: str = ""


class Margin(Strict, frozen=True, kw_only=True):
    """The margin that banks add to EURIBOR."""

    value_pct: Decimal
    cite: str = ""


class Printed(Strict, frozen=True, kw_only=True):
    """Figures that a paper prints, which `check` compares with the derived ones."""

    id: str
    year: int
    cite: str
    values: dict[str, Any]  # by figure: one number, a list with one per row, or a table by row
    change: dict[str, Any] = {}  # laid over the method, as an extending file is
    market: bool = False  # also compare it with a set derived from market data
    market_only: bool = False  # only market data gives it, so with none it is skipped


class KnownDifference(Strict, frozen=True, kw_only=True):
    """A known difference between a printed figure and ours."""

    id: str
    ours: Decimal
    reason: str
    market: bool = False  # it shows only against market data


class Dated(Strict, frozen=True, kw_only=True):
    years: tuple[Year, Year]  # the first and the last

    def __post_init__(self) -> None:
        check_order("years", self.years)

    def covers(self, year: int) -> bool:
        return self.years[0] <= year <= self.years[1]

    @property
    def span(self) -> str:
        return " to ".join(map(str, dict.fromkeys(self.years)))


class DatedNote(Dated, frozen=True, kw_only=True):
    text: str


class Decision(Dated, frozen=True, kw_only=True):
    """A regulator's decision for a period. Its tables have the same layout as the file's own."""

    cite: str
    certainty: Certainty | None = None
    inputs: dict[str, Any] = {}
    sectors: dict[str, dict[str, Any]] = {}
    only: list[str] = []  # the sectors that it is for, if not all
    applied_in: dict[str, Decimal] = {}  # by year, where one year had a rate of its own
    changed: bool = False  # by a file that extends this one, so it is no longer as decided

    def is_for(self, sector: str) -> bool:
        return not self.only or sector in self.only


class Open(Strict, frozen=True, kw_only=True):
    """The choices that a method leaves to its user. Rules refer to them as, say, `$industry`."""

    country: Country | None = None
    industry: str | None = None
    region: str | None = None

    def unfilled(self) -> list[str]:
        return [name for name in self.__struct_fields__ if getattr(self, name) is None]


class DeclaredSeries(Strict, frozen=True, kw_only=True):
    """A series of the ECB or the OECD that is outside the catalogue."""

    publisher: Literal["ecb", "oecd"]
    key: Annotated[str, msgspec.Meta(pattern=f"(?a){KEY}", description=IS_A_KEY)]


class Header(Strict, frozen=True, kw_only=True):
    """Everything in a method's file except its inputs and sectors."""

    title: str
    country: Country
    formula: Formula
    citation: str = ""
    open: Open | None = None
    regulator: str = ""
    currency: Currency | None = None
    certainty: Certainty | None = None  # the default for whatever the file cites
    published: list[int] = []
    decisions: list[Decision] = []
    period_years: Annotated[int, msgspec.Meta(ge=1, le=50)] | None = None
    carry_decisions: bool = False
    asset_rules: Literal["estonia", "none"] = "estonia"
    helpers: list[str] = []  # inherited helper inputs that have the name of a later input
    series: dict[str, DeclaredSeries] = {}
    groups: dict[str, Group] = {}
    notes: list[str] = []
    dated_notes: list[DatedNote] = []
    rounding: Rounding = Rounding()
    applied: list[Applied] = []
    lapsed: list[Applied] = []  # inherited transitions whose `takes` is a sector that was removed
    bank_margin: Margin | None = None
    printed: list[Printed] = []
    differences: list[KnownDifference] = []


class MethodFile(msgspec.Struct, frozen=True):
    """One file of a method, as it was read."""

    name: str
    text: str
    is_shipped: bool = False


@dataclass(frozen=True)
class Method:
    """A validated method, with its header, its sectors and a rule for each input."""

    name: str
    file: str
    header: Header
    sectors: dict[str, str]  # name -> title
    rules: dict[Slot, Rule]
    definition: dict[str, Any]  # the file's content, with what it extends merged in
    path: str = ""  # the absolute path, if it is a user's file
    kinds: dict[str, SectorKind] = field(default_factory=dict)  # by sector
    # By a decision's years, the inputs that it states. None removes one of the file's inputs.
    decided: dict[tuple[int, int], dict[Slot, Rule | None]] = field(default_factory=dict)
    helpers: frozenset[str] = frozenset()  # input names that this file uses only as helpers
    blank: "Method | None" = None  # an open method as it was before being filled in
    files: tuple[MethodFile, ...] = ()  # its own, then those that it extends; empty if not known
    parent: "Method | None" = None  # the method that it extends
    has_stored_name: bool = False  # `name` is the one that its sets are stored under

    def lineage(self) -> list["Method"]:
        """Return the methods that this one extends, the furthest first, and then itself."""
        return [*self.parent.lineage(), self] if self.parent else [self]

    def extends_shipped(self) -> bool:
        """Return whether this method is a shipped one, or extends one through any of its files."""
        return any(file.is_shipped for file in self.files)

    def slot(self, sector: str, reference: str) -> Slot | None:
        """Resolve `name` or `sector.name` from within a sector, or return None if it is unknown."""
        if "." in reference:
            sector, reference = reference.split(".", 1)
            if sector not in self.sectors:
                return None
        return next((s for s in ((sector, reference), ("", reference)) if s in self.rules), None)

    def inputs_of(self, sector: str) -> list[str]:
        """Return the inputs and steps that the rules supply to the formula for a sector."""
        names = WITH_A_GIVEN_WACC if self.slot(sector, WACC) else (*INPUTS, *STEPS)
        return [name for name in names if name not in self.helpers and self.slot(sector, name)]

    def decision_for(self, year: int) -> Decision | None:
        return next((d for d in self.header.decisions if d.covers(year)), None)

    def is_in_force(self, year: int, sector: str | None = None) -> bool:
        decision = self.decision_for(year)
        if decision is None:
            return year in self.header.published
        return not decision.changed and (sector is None or decision.is_for(sector))

    def period_start(self, year: int) -> int:
        """Return the year that rules count from: with `period_years`, its period's first."""
        length = self.header.period_years
        if not length:
            return year
        if decision := self.decision_for(year):
            return decision.years[0]
        ends = [d.years[1] for d in self.header.decisions if d.years[1] < year]
        start = max(ends) + 1 if ends else min(d.years[0] for d in self.header.decisions)
        return year - (year - start) % length

    def default_year(self, today: date) -> int:
        """Return `newest_closed`, or with decisions this year, unless a window is still open."""
        if not self.header.decisions:
            return self.newest_closed(today)
        decision = self.decision_for(today.year)
        rules = self.rules | (self.decided[decision.years] if decision else {})
        start, this_month = self.period_start(today.year), Period.of(today.year, today.month)
        months = [month for rule in rules.values() if rule for month in rule.window(start)]
        return today.year - any(month >= this_month for month in months)

    def last_month(self, year: int) -> tuple[int, int]:
        """Return the year and month of the newest data that the year's set reads."""
        offset, month = self._newest_read()
        return self.period_start(year) + offset, month

    def _newest_read(self) -> tuple[int, int]:
        ends = [end for rule in self.rules.values() if (end := rule.last_month())]
        return max(ends, default=(-1, 12))

    def last_full_year(self, year: int) -> int:
        last, month = self.last_month(year)
        return last if month == 12 else last - 1

    def newest_closed(self, today: date) -> int:
        """Return the newest year whose data windows have all closed."""
        offset, month = self._newest_read()
        last_closed_year = today.year if month < today.month else today.year - 1
        return last_closed_year - offset
