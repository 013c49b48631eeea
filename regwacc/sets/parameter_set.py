"""A year's parameters under one method."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from regwacc.errors import InputError, nearest
from regwacc.figures.figure import Figure, Origin, plain
from regwacc.figures.formulas import BASES
from regwacc.figures.notes import Kind, MissingFigure, Note, Status
from regwacc.figures.results import COLUMNS, FIELDS, FORMS, INPUTS, TITLES, Field, fields_among
from regwacc.figures.tables import Tabular
from regwacc.figures.wording import Label, Listing, Phrase, Reader, SectorName, Worded
from regwacc.method.decisions import in_year
from regwacc.method.model import Method, Slot
from regwacc.method.rules import Rule

if TYPE_CHECKING:
    import pandas as pd


def bound_suffix(bound: str) -> str:
    return "" if bound == "point" else f" ({bound})"


@dataclass(frozen=True)
class Row:
    """One sector, at one bound."""

    sector: str
    bound: str
    inputs: dict[str, Figure]  # what the formula was given
    figures: dict[str, Figure]  # those, and the results as published

    def __getitem__(self, name: str) -> Decimal | None:
        """None where it is missing, and for a result that the method has no use for."""
        return self.get(name) if name in (*COLUMNS, *FORMS) else self.figures[name].value

    def get(self, name: str) -> Decimal | None:
        """None also for a figure that the method does not have."""
        return self.figures[name].value if name in self.figures else None

    @property
    def name(self) -> str:
        return self.sector + bound_suffix(self.bound)

    @property
    def subject(self) -> str:
        """Its name, for a note."""
        bound = bound_suffix(self.bound)
        return Phrase("{sector}{bound}", sector=SectorName(self.sector), bound=bound)

    @property
    def status(self) -> Status:
        own = self.figures["wacc_pct"].status
        if own == "final" and any(figure.status != "final" for figure in self.figures.values()):
            return "provisional"
        return own


@dataclass
class ParameterSet(Tabular):
    method: Method
    year: int
    rows: list[Row]
    what_if: dict[str, Decimal] = field(default_factory=dict)
    as_of: datetime | None = None
    remarks: list[Note] = field(default_factory=list)
    version: int | None = None  # of a set that is shown as it was stored
    stored_at: datetime | None = None
    scenario: str = ""  # of a projection

    @property
    def notes(self) -> list[str]:
        return [note.for_terminal() for note in self.remarks]

    @property
    def reader(self) -> Reader:
        return Reader(self.method.sectors)

    def notes_for_both(self) -> list[str]:
        """For a result that holds this set's notes among its own."""
        return [Worded(n.for_terminal(), n.for_reports(self.reader)) for n in self.remarks]

    def notes_for_reports(self) -> list[tuple[Note, str]]:
        worded = ((note, note.for_reports(self.reader)) for note in self.remarks)
        return [(note, words) for note, words in worded if words]

    def lacking(self) -> list[str]:
        """The notes that keep the set from being final."""
        return [
            str(note.text)
            for note in self.remarks
            if note.status != "final" or note.kind is Kind.TEMPLATE
        ]

    def lacks(self) -> list[MissingFigure]:
        """The figures that would make it final."""
        notes = (note for figure in self.figures() for note in figure.notes)
        return sorted({lack for note in notes for lack in note.lacks})

    def is_in_force(self, sector: str | None = None) -> bool:
        """Whether its method applies in its year, and its WACC is what the regulator meant."""
        if self.scenario or any(note.kind is Kind.NOT_AS_PUBLISHED for note in self.remarks):
            return False
        if self.what_if:
            waccs = (row.figures["wacc_pct"] for row in self.rows if sector in (None, row.sector))
            origins = (part.origin for wacc in waccs for part in wacc.walk())
            if any(origin and origin.publisher == "what-if" for origin in origins):
                return False
        return self.method.is_in_force(self.year, sector)

    def cautions(self) -> list[str]:
        """The notes that must go wherever its figures go."""
        return [note.for_terminal() for note in self.remarks if note.is_caution]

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
        changes = (
            Phrase("{name}={value}", "{name} = {value}", name=Label.of(name), value=value)
            for name, value in self.what_if.items()
        )
        return Listing(changes, ", ")

    @property
    def name(self) -> str:
        """The method's, with what was filled in if it is an open one."""
        blanks = self.method.header.open
        if blanks is None or blanks.unfilled():
            return self.method.name
        return f"{self.method.name} ({blanks.country}, {blanks.industry}, {blanks.region})"

    @property
    def heading(self) -> str:
        as_of = f", as known at {self.as_of:%Y-%m-%d %H:%M} UTC" if self.as_of else ""
        if self.stored_at:
            as_of = f", version {self.version} as stored at {self.stored_at:%Y-%m-%d %H:%M} UTC"
        start = f"{self.name} for {self.year}: {self.status}{as_of}"
        if self.scenario:
            start += f", PROJECTION of the {self.scenario} scenario"
        if not self.what_if:
            return start
        return Phrase("{start}, WHAT-IF with {changes}", start=start, changes=self.what_if_text)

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
        inputs = [figure for top in tops for figure in top.walk(seen) if figure.rule]
        rates = (row.figures["applied_wacc_pct"] for row in self.rows)
        return inputs + [rate for rate in rates if rate.origin and rate not in seen]

    def rules(self) -> dict[Slot, Rule]:
        """Those of this year, with what was decided for it."""
        return in_year(self.method, self.year).method.rules

    @property
    def basis(self) -> str:
        """A sentence on what the headline is."""
        header = self.method.header
        formula = header.formula
        words = f"The WACC is {formula.wacc_terms} and {BASES[formula.tax_basis]}"
        if formula.input_terms != formula.wacc_terms:
            words += f", from {formula.input_terms} inputs"
        return f"{words}, in {header.currency}." if header.currency else f"{words}."

    @property
    def citation(self) -> str:
        decision = self.method.decision_for(self.year)
        return decision.cite if decision else self.method.header.citation

    def has_other_forms(self) -> bool:
        """Whether any differs from the WACC, as none does with no tax and no inflation."""
        return any(row[name] not in (None, row["wacc_pct"]) for row in self.rows for name in FORMS)

    def decided_rows(self) -> list[Row]:
        """Those whose rate was decided, and is not what their inputs give."""
        return [
            row
            for row in self.rows
            if row.figures["applied_wacc_pct"].origin and row["applied_wacc_pct"] != row["wacc_pct"]
        ]

    def fields(self) -> list[Field]:
        """The inputs that the method uses and its results, in the order of the formula."""
        return fields_among({name for row in self.rows for name in row.figures})

    def settable(self, sector: str | None = None) -> dict[str, list[Decimal | None]]:
        """The inputs that a what-if can move for one sector, or with the helpers for all."""
        rows = [row for row in self.rows if sector in (None, row.sector)]
        figures = [
            (name, row.inputs[name]) for name in FIELDS for row in rows if name in row.inputs
        ]
        seen: set[Figure] = set()
        tops = [] if sector else [figure for _, figure in figures]
        for part in (part for top in tops for part in top.walk(seen)):
            label = part.label
            if isinstance(label, Label) and part.rule and label.name not in FIELDS:
                figures.append((label.name, part))
        found: dict[str, dict[Decimal | None, None]] = {}
        for name, figure in figures:
            found.setdefault(name, {})[figure.value] = None
        return {name: list(values) for name, values in found.items()}

    def is_shared(self, name: str) -> bool:
        """Whether every row takes this input, or none does, as with a helper."""
        return len({name in row.inputs for row in self.rows}) == 1

    def source_of(self, figure: Figure) -> str:
        """Of an input."""
        is_by_hand = figure.origin is not None and figure.origin.publisher == "what-if"
        return "The user's own assumption" if is_by_hand else figure.cite or self.method.file

    def title_of(self, row: Row) -> str:
        title = self.method.sectors[row.sector]
        if list(self.method.sectors.values()).count(title) > 1:
            title += f" ({row.sector})"
        return title if row.bound == "point" else f"{title} ({row.bound})"

    def places(self, name: str) -> int:
        """To how many places a column is shown: the usual, or more where the method keeps more."""
        usual = 3 if "beta" in name else 2
        values = {row.get(name) for row in self.rows}
        exact = [-int(x.normalize().as_tuple().exponent) for x in values if x is not None]
        return max([usual, *(count for count in exact if count <= 4)])

    def shown(self, row: Row, name: str) -> str:
        if name not in row.figures:
            return "–"
        return plain(row.figures[name].rounded(self.places(name)).value)

    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(figure.origin for figure in self.figures() if figure.origin))

    def records(self) -> list[dict[str, Any]]:
        """The rows, flat, with values as Decimal."""
        records = self.marked(
            [
                {"sector": row.sector, "bound": row.bound}
                | {name: row[name] for name in COLUMNS}
                | {"status": row.status}
                for row in self.rows
            ]
        )
        optional = [field.name for field in self.fields() if field.name in INPUTS.keys() - COLUMNS]
        optional = [name for name in optional if name != "inflation_pct"]
        formula = self.method.header.formula
        basis: dict[str, Any] = {"tax_basis": formula.tax_basis, "terms": formula.wacc_terms}
        if (blanks := self.method.header.open) and not blanks.unfilled():
            basis |= {
                "country": blanks.country,
                "industry": blanks.industry,
                "region": blanks.region,
            }
        return [
            record | basis | {name: row.get(name) for name in ("inflation_pct", *FORMS, *optional)}
            for record, row in zip(records, self.rows, strict=True)
        ]

    def marked(self, records: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A what-if or a projection says so in every row, so that no copy passes for real."""
        if self.scenario:
            records = [r | {"scenario": self.scenario, "projection": True} for r in records]
        return (
            [r | {"what_if": str(self.what_if_text)} for r in records] if self.what_if else records
        )

    def about(self) -> dict[str, Any]:
        """What describes the whole."""
        about: dict[str, Any] = {
            "method": self.method.name,
            "year": self.year,
            "status": self.status,
        }
        header = self.method.header
        about |= {"tax_basis": header.formula.tax_basis, "terms": header.formula.wacc_terms}
        about |= {
            "currency": header.currency,
            "in_force": self.is_in_force(),
        }
        optional: dict[str, Any] = {"what_if": self.what_if, "as_of": self.as_of}
        optional |= {
            "scenario": self.scenario,
            "version": self.version,
            "stored_at": self.stored_at,
        }
        return about | {k: v for k, v in optional.items() if v} | {"notes": self.notes}

    def to_frame(self) -> "pd.DataFrame":
        return super().to_frame().astype({name: float for name in self.columns() if name in TITLES})
