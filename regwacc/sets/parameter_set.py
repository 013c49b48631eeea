"""The parameter set: one method's inputs and results for one year."""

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
from regwacc.figures.wording import Label, Listing, Phrase, Reader, Worded
from regwacc.method.decisions import in_year
from regwacc.method.model import Method, Slot
from regwacc.method.rules import Rule
from regwacc.sets.row import Row
from regwacc.sets.what_ifs import describe_what_if, typed_form
from warehouse.archive.entries import Version
from warehouse.version_log import Stored

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class ParameterSet(Tabular):
    """One method's inputs and results for one year, with a row for each sector and bound.

    Attributes:
        method: The method that the set was derived by.
        year: The year that the set is for.
        rows: One row per sector, or with ranges a low, perhaps a point, and a high row.
            `row["wacc_pct"]` gives a value as a Decimal, or None if it is missing.
        what_if: The overridden inputs and their values, by name or by `SECTOR.NAME`. The value of
            one that is shifted is a `Shift`.
        as_of: The UTC time after which data was ignored, or None if all data was used.
        remarks: The notes as objects. `notes` gives them as text.
        version: The version number if the set is shown as it was stored, and otherwise None.
        stored_at: The UTC time at which that version was stored, or None.
        scenario: The scenario's name if the set is a projection, and otherwise empty.
        in_force: Whether each sector that the year's decision or table covers is in force.
        data_entry: The number of the last journal entry in the data that it was derived from.
        stored: The stored version with its approval, if the set is shown as it was stored.
        data_of: The stored version whose data it rests on: its own, or a what-if's starting point.
    """

    method: Method
    year: int
    rows: list[Row]
    what_if: dict[str, Decimal] = field(default_factory=dict)
    as_of: datetime | None = None
    remarks: list[Note] = field(default_factory=list)
    version: int | None = None
    stored_at: datetime | None = None
    scenario: str = ""
    in_force: dict[str, bool] | None = None
    data_entry: int | None = None
    stored: Stored | None = None
    data_of: Version | None = None

    @property
    def state(self) -> str:
        """A stored version's state, or else `what-if`, `projection` or `derived`."""
        if self.stored:
            return self.stored.state
        return "projection" if self.scenario else "what-if" if self.what_if else "derived"

    @property
    def notes(self) -> list[str]:
        """The notes, worded for the terminal."""
        return [note.for_terminal() for note in self.remarks]

    @property
    def reader(self) -> Reader:
        return Reader(self.method.sectors)

    def notes_for_both(self) -> list[str]:
        """Return the notes in both terminal and report wording, for a result that includes them."""
        return list(map(self.worded, self.remarks))

    def worded(self, note: Note) -> str:
        """Return a note in both terminal and report wording."""
        return Worded(note.for_terminal(), note.for_reports(self.reader))

    def notes_for_reports(self) -> list[tuple[Note, str]]:
        """Return each note that appears in reports, with its report wording."""
        worded = ((note, note.for_reports(self.reader)) for note in self.remarks)
        return [(note, text) for note, text in worded if text]

    def lacking(self) -> list[str]:
        """Return the notes that explain why the set is not final."""
        return [
            str(note.text)
            for note in self.remarks
            if note.status != "final" or note.kind is Kind.TEMPLATE
        ]

    def lacks(self) -> list[MissingFigure]:
        """Return the missing figures that would make the set final."""
        notes = (note for figure in self.figures() for note in figure.notes)
        return sorted({missing for note in notes for missing in note.lacks})

    def is_in_force(self, sector: str | None = None) -> bool:
        """Return whether a sector's WACC, or every decided sector's, is the rate in force."""
        if self.in_force is None:  # the set was not assessed, as with a projection
            return self.state == "derived" and self.method.is_in_force(self.year, sector)
        if sector is None:
            return bool(self.in_force) and all(self.in_force.values())
        return self.in_force.get(sector, False)

    def cautions(self) -> list[str]:
        """Return the notes that must accompany the set's figures wherever they are shown."""
        return [note.for_terminal() for note in self.remarks if note.is_caution]

    def lacking_in_short(self) -> str:
        """Summarise which inputs are missing, and which are carried forward or partial."""
        parts = []
        for status, label in ("missing", "missing"), ("provisional", "carried or partial"):
            inputs = (n for row in self.rows for n, f in row.inputs.items() if f.status == status)
            if names := ", ".join(dict.fromkeys(inputs)):
                parts.append(f"{label}: {names}")
        return "; ".join(parts)

    @property
    def status(self) -> Status:
        """The status that all rows share (final, provisional or missing), or else provisional."""
        statuses = {row.status for row in self.rows}
        return statuses.pop() if len(statuses) == 1 else "provisional"

    @property
    def what_if_text(self) -> str:
        return Listing((describe_what_if(*each) for each in self.what_if.items()), ", ")

    @property
    def name(self) -> str:
        """The method's name, with the country, industry and region if it is an open method."""
        blanks = self.method.header.open
        if blanks is None or blanks.unfilled():
            return self.method.name
        return f"{self.method.name} ({blanks.country}, {blanks.industry}, {blanks.region})"

    @property
    def heading(self) -> str:
        as_of = f", as known at {self.as_of:%Y-%m-%d %H:%M} UTC" if self.as_of else ""
        if self.stored_at:
            as_of = f", {self._version_text()}{as_of}"
        start = f"{self.name} for {self.year}: {self.status}{as_of}"
        if self.scenario:
            start += f", PROJECTION of the {self.scenario} scenario"
        if not self.what_if:
            return start
        return Phrase("{start}, WHAT-IF with {changes}", start=start, changes=self.what_if_text)

    def _version_text(self) -> str:
        time = f"{self.stored_at:%Y-%m-%d %H:%M} UTC"
        return f"version {self.version} as stored at {time}, {self.state}"

    def describe_state(self) -> str:
        """Say which version or what-if this is, in what state, and whether it is in force."""
        if self.stored_at:
            which = self._version_text()
        elif self.state == "derived":
            which = "derived from the data, and not read from a stored version"
        else:
            which = f"a {self.state}"
        return Phrase(
            "{which}; {force}",
            which=which,
            force="in force" if self.is_in_force() else "not in force",
        )

    def sector(self, name: str) -> list[Row]:
        """Return a sector's rows, from low to high. Raise InputError if it is unknown."""
        if name not in self.method.sectors:
            raise InputError(
                f'{self.method.name} has no sector "{name}". {nearest(name, self.method.sectors)}'
            )
        return [row for row in self.rows if row.sector == name]

    def by_sector(self) -> dict[str, list[Row]]:
        """Return every sector's rows."""
        rows: dict[str, list[Row]] = {}
        for row in self.rows:
            rows.setdefault(row.sector, []).append(row)
        return rows

    def figures(self) -> list[Figure]:
        """Return every figure in the calculation tree, parents first."""
        seen: set[Figure] = set()
        return [f for row in self.rows for top in row.figures.values() for f in top.walk(seen)]

    def input_figures(self) -> list[Figure]:
        """Return the inputs in the order of the formula, each after those it is built from."""
        seen: set[Figure] = set()
        tops = (row.inputs[name] for name in TITLES for row in self.rows if name in row.inputs)
        inputs = [figure for top in tops for figure in top.walk(seen) if figure.rule]
        rates = (row.figures["applied_wacc_pct"] for row in self.rows)
        return inputs + [rate for rate in rates if rate.origin and rate not in seen]

    def rules(self) -> dict[Slot, Rule]:
        """Return the method's rules for this year, including any values decided for it."""
        return in_year(self.method, self.year).method.rules

    @property
    def basis(self) -> str:
        """A sentence that states the headline WACC's terms, tax basis and currency."""
        header = self.method.header
        formula = header.formula
        sentence = f"The WACC is {formula.wacc_terms} and {BASES[formula.tax_basis]}"
        if formula.input_terms != formula.wacc_terms:
            sentence += f", from {formula.input_terms} inputs"
        return f"{sentence}, in {header.currency}." if header.currency else f"{sentence}."

    @property
    def citation(self) -> str:
        decision = self.method.decision_for(self.year)
        return decision.cite if decision else self.method.header.citation

    def has_other_forms(self) -> bool:
        """Return whether any other form differs from the WACC, which needs tax or inflation."""
        return any(row[name] not in (None, row["wacc_pct"]) for row in self.rows for name in FORMS)

    def decided_rows(self) -> list[Row]:
        """Return the rows whose decided rate differs from the WACC that their inputs give."""
        return [
            row
            for row in self.rows
            if row.figures["applied_wacc_pct"].origin and row["applied_wacc_pct"] != row["wacc_pct"]
        ]

    def fields(self) -> list[Field]:
        """Return the method's inputs and results, in the order of the formula."""
        return fields_among({name for row in self.rows for name in row.figures})

    def settable(self, sector: str | None = None) -> dict[str, list[Decimal | None]]:
        """Map each input that a what-if can change to its current values.

        With a sector, only its inputs are given. Without one, helper inputs are included too.
        """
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
        by_name: dict[str, dict[Decimal | None, None]] = {}
        for name, figure in figures:
            by_name.setdefault(name, {})[figure.value] = None
        return {name: list(values) for name, values in by_name.items()}

    def is_shared(self, name: str) -> bool:
        """Return whether every row takes this input or, as with a helper, none does."""
        return len({name in row.inputs for row in self.rows}) == 1

    def source_of(self, figure: Figure) -> str:
        """Return the source to cite for an input."""
        is_by_hand = figure.origin is not None and figure.origin.publisher == "what-if"
        return "The user's own assumption" if is_by_hand else figure.cite or self.method.file

    def title_of(self, row: Row) -> str:
        title = self.method.sectors[row.sector]
        if list(self.method.sectors.values()).count(title) > 1:
            title += f" ({row.sector})"
        return title if self.rows[0].bound == "point" else f"{title} ({row.bound})"

    def places(self, name: str) -> int:
        """Return a column's decimal places: the usual, or more if the method keeps more."""
        usual = 3 if "beta" in name else 2
        values = {row.get(name) for row in self.rows}
        exact = [-int(x.normalize().as_tuple().exponent) for x in values if x is not None]
        return max([usual, *(count for count in exact if count <= 4)])

    def displayed(self, row: Row, name: str, places: int | None = None) -> Decimal | None:
        """Round a figure to its column's `places`. One that was rounded to fewer is not padded."""
        figure, places = row.figures[name], self.places(name) if places is None else places
        return figure.rounded(min(places, figure.rounded_places(places))).value

    def shown(self, row: Row, name: str) -> str:
        """Format a row's figure for display, or return a dash if the row has no such figure."""
        if name not in row.figures:
            return "–"
        return plain(self.displayed(row, name))

    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(figure.origin for figure in self.figures() if figure.origin))

    def records(self) -> list[dict[str, Any]]:
        """Return the rows as flat dictionaries, with the values as Decimal."""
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
            basis.update(country=blanks.country, industry=blanks.industry, region=blanks.region)
        return [
            record | basis | {name: row.get(name) for name in ("inflation_pct", *FORMS, *optional)}
            for record, row in zip(records, self.rows, strict=True)
        ]

    def identified_records(self) -> list[dict[str, Any]]:
        """Return the records for a CSV file, with columns at the end that say which set it is."""
        identity = {
            "method": self.method.name,
            "year": self.year,
            "currency": self.method.header.currency,
            "version": self.version,
            "what_if": str(self.what_if_text),
            "state": self.state,
        }
        return [r | identity | {"in_force": self.is_in_force(r["sector"])} for r in self.records()]

    def marked(self, records: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Mark every record of a what-if or projection, so that no copy is mistaken for real."""
        if self.scenario:
            records = [r | {"scenario": self.scenario, "projection": True} for r in records]
        return (
            [r | {"what_if": str(self.what_if_text)} for r in records] if self.what_if else records
        )

    def about(self) -> dict[str, Any]:
        """Return the metadata of the whole set, such as its method, year, status and notes."""
        header = self.method.header
        about: dict[str, Any] = {
            "method": self.method.name,
            "year": self.year,
            "status": self.status,
            "tax_basis": header.formula.tax_basis,
            "terms": header.formula.wacc_terms,
            "currency": header.currency,
            "in_force": self.is_in_force(),
            "state": self.state,
        }
        optional: dict[str, Any] = {
            "what_if": dict(typed_form(*each) for each in self.what_if.items()),
            "as_of": self.as_of,
            "scenario": self.scenario,
            "version": self.version,
            "stored_at": self.stored_at,
        }
        if approval := self.stored and self.stored.approval:
            optional.update(
                approved_by=approval.by, approved_at=approval.at, reference=approval.reference
            )
        return about | {k: v for k, v in optional.items() if v} | {"notes": self.notes}

    def to_frame(self) -> "pd.DataFrame":
        return super().to_frame().astype({name: float for name in self.columns() if name in TITLES})
