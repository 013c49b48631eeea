"""A method, as its file describes it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec

from regwacc.figures.formulas import Formula
from regwacc.method.rules.base import Country, Places, Rule

Slot = tuple[str, str]  # a sector, or nothing for all of them, and an input's name


class Strict(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Rounding(Strict, frozen=True, kw_only=True):
    """Of the results as they are published. The next step still takes them unrounded."""

    cost_of_debt_pct: Places | None = None
    equity_beta: Places | None = None
    cost_of_equity_pct: Places | None = None
    wacc_pct: Places | None = None


class Applied(Strict, frozen=True, kw_only=True):
    """In these years a sector gets another sector's WACC."""

    sector: str
    takes: str
    years: list[int]
    cite: str = ""


class Margin(Strict, frozen=True, kw_only=True):
    """What banks add to EURIBOR."""

    value_pct: Decimal
    cite: str = ""


class Printed(Strict, frozen=True, kw_only=True):
    """Figures that a paper prints, for `check`."""

    id: str
    year: int
    cite: str
    values: dict[str, Any]  # by figure: one number, a list with one a row, or a table by row
    change: dict[str, Any] = {}  # laid over the method, as an extending file is
    market: bool = False  # also to be held against market data


class Difference(Strict, frozen=True, kw_only=True):
    """A known difference between a printed figure and ours."""

    id: str
    ours: Decimal
    reason: str
    market: bool = False  # it shows only against market data


class Header(Strict, frozen=True, kw_only=True):
    """All of a file but its inputs and sectors."""

    title: str
    country: Country
    formula: Formula
    citation: str = ""
    published: list[int] = []
    notes: list[str] = []
    rounding: Rounding = Rounding()
    applied: list[Applied] = []
    lapsed: list[Applied] = []  # inherited ones whose `takes` is a sector that was removed
    bank_margin: Margin | None = None
    printed: list[Printed] = []
    differences: list[Difference] = []


@dataclass(frozen=True)
class Method:
    name: str
    file: str
    header: Header
    sectors: dict[str, str]  # name -> title
    rules: dict[Slot, Rule]
    definition: dict[str, Any]  # the file's content, with what it extends merged in
    path: str = ""  # of a user's file, in full

    def slot(self, sector: str, reference: str) -> Slot | None:
        """Where `name` or `sector.name` leads, seen from a sector."""
        if "." in reference:
            sector, reference = reference.split(".", 1)
            if sector not in self.sectors:
                return None
        return next((s for s in ((sector, reference), ("", reference)) if s in self.rules), None)

    def last_month(self, year: int) -> tuple[int, int]:
        """The year and month of the newest data that this year's set reads."""
        ends = [end for rule in self.rules.values() if (end := rule.last_month())]
        offset, month = max(ends, default=(-1, 12))
        return year + offset, month

    def last_full_year(self, year: int) -> int:
        last, month = self.last_month(year)
        return last if month == 12 else last - 1

    def newest_closed(self, today: date) -> int:
        """The newest year whose windows have closed."""
        offset, month = self.last_month(0)
        last_closed_year = today.year if month < today.month else today.year - 1
        return last_closed_year - offset
