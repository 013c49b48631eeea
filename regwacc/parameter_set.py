"""A year's parameters under one method."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from regwacc.errors import InputError, nearest
from regwacc.figure import Figure, Lack, Note, Origin, Status, plain
from regwacc.formulas import TITLES
from regwacc.method import Method

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    "risk_free_pct", "country_premium_pct", "debt_premium_pct", "cost_of_debt_pct",
    "market_premium_pct", "asset_beta", "equity_beta", "cost_of_equity_pct", "gearing_pct",
    "tax_pct", "wacc_pct", "applied_wacc_pct",
)  # fmt: skip


@dataclass(frozen=True)
class Row:
    """One sector, at one bound."""

    sector: str
    bound: str
    inputs: dict[str, Figure]  # what the formula was given
    figures: dict[str, Figure]  # those, and the results as published

    def __getitem__(self, name: str) -> Decimal | None:
        return self.figures[name].value

    @property
    def name(self) -> str:
        return self.sector if self.bound == "point" else f"{self.sector} ({self.bound})"

    @property
    def status(self) -> Status:
        own = self.figures["wacc_pct"].status
        if own == "final" and any(self.figures[name].status != "final" for name in COLUMNS):
            return "provisional"
        return own


@dataclass
class ParameterSet:
    method: Method
    year: int
    rows: list[Row]
    what_if: dict[str, Decimal] = field(default_factory=dict)
    as_of: datetime | None = None
    remarks: list[Note] = field(default_factory=list)
    version: int | None = None  # of a set that is shown as it was stored
    stored_at: datetime | None = None

    @property
    def notes(self) -> list[str]:
        return [f"Warning: {note.text}" if note.warning else note.text for note in self.remarks]

    def lacking(self) -> list[str]:
        """The notes that keep the set from being final."""
        return [note.text for note in self.remarks if note.status != "final" or note.is_advice]

    def lacks(self) -> list[Lack]:
        """The figures that would make it final."""
        notes = (note for figure in self.figures() for note in figure.notes)
        return sorted({lack for note in notes for lack in note.lacks})

    def cautions(self) -> list[str]:
        """The notes that must go wherever its figures go."""
        pairs = zip(self.remarks, self.notes, strict=True)
        return [
            text
            for note, text in pairs
            if note.status != "final" or note.warning or note.on_own_figures
        ]

    def lacking_in_short(self) -> str:
        """The inputs that are missing, and those that are carried or partial."""
        parts = []
        for status, words in ("missing", "missing"), ("provisional", "carried or partial"):
            inputs = (n for row in self.rows for n, f in row.inputs.items() if f.status == status)
            if names := ", ".join(dict.fromkeys(inputs)):
                parts.append(f"{words}: {names}")
        return "; ".join(parts)

    @property
    def status(self) -> Status:
        statuses = {row.status for row in self.rows}
        return statuses.pop() if len(statuses) == 1 else "provisional"

    @property
    def what_if_text(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.what_if.items())

    @property
    def heading(self) -> str:
        as_of = f", as known at {self.as_of:%Y-%m-%d %H:%M} UTC" if self.as_of else ""
        what_if = f", WHAT-IF with {self.what_if_text}" if self.what_if else ""
        if self.stored_at:
            as_of = f", version {self.version} as stored at {self.stored_at:%Y-%m-%d %H:%M} UTC"
        return f"{self.method.name} for {self.year}: {self.status}{as_of}{what_if}"

    def sector(self, name: str) -> list[Row]:
        """Its row, or its two."""
        if name not in self.method.sectors:
            raise InputError(
                f'{self.method.name} has no sector "{name}". {nearest(name, self.method.sectors)}'
            )
        return [row for row in self.rows if row.sector == name]

    def figures(self) -> list[Figure]:
        """The whole tree, parents first."""
        seen: set[Figure] = set()
        return [f for row in self.rows for top in row.figures.values() for f in top.walk(seen)]

    def input_figures(self) -> list[Figure]:
        """The inputs in the order of the formula, each after those that it is built from."""
        seen: set[Figure] = set()
        tops = (row.inputs[name] for name in TITLES for row in self.rows if name in row.inputs)
        return [figure for top in tops for figure in top.walk(seen) if figure.rule]

    def title_of(self, row: Row) -> str:
        title = self.method.sectors[row.sector]
        if list(self.method.sectors.values()).count(title) > 1:
            title += f" ({row.sector})"
        return title if row.bound == "point" else f"{title}, {row.bound}"

    def places(self, name: str) -> int:
        """To how many places a column is shown: the usual, or more where the method keeps more."""
        usual = 3 if "beta" in name else 2
        values = (row[name] for row in self.rows if name in row.figures)
        exact = [-int(x.normalize().as_tuple().exponent) for x in values if x is not None]
        return max([usual, *(count for count in exact if count <= 4)])

    def shown(self, row: Row, name: str) -> str:
        return plain(row.figures[name].rounded(self.places(name)).value)

    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(figure.origin for figure in self.figures() if figure.origin))

    def records(self) -> list[dict[str, Any]]:
        """The rows, flat, with values as Decimal."""
        return self.marked(
            [
                {"sector": row.sector, "bound": row.bound}
                | {name: row[name] for name in COLUMNS}
                | {"status": row.status}
                for row in self.rows
            ]
        )

    def marked(self, records: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A what-if says so in every row, so that no copy of a row passes for the real thing."""
        return [r | {"what_if": self.what_if_text} for r in records] if self.what_if else records

    def about(self) -> dict[str, Any]:
        """What describes the whole."""
        about = {"method": self.method.name, "year": self.year, "status": self.status}
        optional: dict[str, Any] = {"what_if": self.what_if, "as_of": self.as_of}
        optional |= {"version": self.version, "stored_at": self.stored_at}
        return about | {k: v for k, v in optional.items() if v} | {"notes": self.notes}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.records()).astype(dict.fromkeys(COLUMNS, float))
