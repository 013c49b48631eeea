"""Text for two audiences: an analyst at the terminal, and the reader of a report.

The analyst wants the names that commands take. A report says "Water: cost of debt" and "Germany",
and names no command. So a text keeps its subjects separate from its template, and is never
rewritten by pattern matching.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Self

from regwacc.figures.results import TITLES
from sources.catalogue.names import title_of
from sources.catalogue.series import FAMILIES

# Keyed by the first part of a series' name; the other parts fill the placeholders.
SERIES = {
    **{f"{family.measure}_pct": family.title for family in FAMILIES if family.is_always_pulled},
    "default_spread_pct": "{}'s default spread",
    "country_risk_premium_pct": "{}'s country risk premium",
    "cds_spread_pct": "{}'s CDS spread",
    "country_tax_pct": "{}'s tax rate",
    "mature_premium_pct": "mature market premium",
    "corporate_spread_pct": "corporate spread at {}",
    "levered_beta": "levered beta of {1} in {0}",
    "debt_to_equity": "D/E of {1} in {0}",
    "unlevering_tax_pct": "tax rate of {1} in {0}",
    "unlevered_beta": "unlevered beta of {1} in {0}",
    "no_tax_beta": "beta of {1} in {0}, unlevered without tax",
    "cash_corrected_beta": "unlevered beta of {1} in {0}, corrected for cash",
    "ceer": "CEER's {} for {}",
}
# A company's accounts, by the part of their names before the company's.
ACCOUNTS = {
    "gearing_pct": "gearing", "net_debt": "net debt", "market_value": "market value",
    "tax_pct": "tax rate",
}  # fmt: skip


@dataclass(frozen=True)
class Reader:
    """A renderer of terms in report wording. `sectors` maps a method's sector names to titles."""

    sectors: Mapping[str, str] = field(default_factory=dict)

    def words(self, subject: object) -> str:
        """Return a subject in report wording."""
        return subject.in_words(self) if isinstance(subject, Term) else str(subject)

    def sentence(self, subject: object) -> str:
        """Return capitalised report wording. A plain string is the user's and is unchanged."""
        text = self.words(subject)
        if isinstance(subject, Term) and not isinstance(subject, Worded):
            return text[:1].upper() + text[1:]
        return text


class Term(str):
    """A string in terminal wording, whose `in_words` method gives the report wording."""

    def in_words(self, reader: Reader) -> str:
        return str(self)

    def facts(self) -> object:
        """Return the term's content, independent of its wording."""
        return str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (type(self), str(self)), self.__dict__


def facts(subject: object) -> object:
    return subject.facts() if isinstance(subject, Term) else str(subject)


class Phrase(Term):
    """A template filled with named subjects, with an optional second template for reports."""

    for_reports: str
    subjects: Mapping[str, object]

    def __new__(cls, template: str, for_reports: str | None = None, /, **subjects: object) -> Self:
        phrase = super().__new__(cls, template.format_map(subjects).strip())
        phrase.for_reports = template if for_reports is None else for_reports
        phrase.subjects = subjects
        return phrase

    def in_words(self, reader: Reader) -> str:
        worded = {name: reader.words(subject) for name, subject in self.subjects.items()}
        return self.for_reports.format_map(worded).strip()

    def facts(self) -> object:
        return [facts(subject) for subject in self.subjects.values()]


class Worded(Term):
    """A text that is given ready-made in both terminal and report wording."""

    for_reports: str

    def __new__(cls, for_terminal: str, for_reports: str) -> Self:
        worded = super().__new__(cls, for_terminal)
        worded.for_reports = for_reports
        return worded

    def in_words(self, reader: Reader) -> str:
        return self.for_reports


class Prose(Term):
    """A text from a method's file, which every audience sees unchanged."""

    def facts(self) -> object:
        return None


class Advice(Prose):
    """A suggestion of what to type next, which reports omit."""

    def in_words(self, reader: Reader) -> str:
        return ""


class Listing(Term):
    """A list written as `a, b and c`, or joined with `between` if that is given."""

    items: tuple[object, ...]
    between: str | None

    def __new__(cls, items: Iterable[object], between: str | None = None) -> Self:
        items = tuple(items)
        listing = super().__new__(cls, _joined(map(str, items), between))
        listing.items, listing.between = items, between
        return listing

    def in_words(self, reader: Reader) -> str:
        return _joined(map(reader.words, self.items), self.between)

    def facts(self) -> object:
        return [facts(item) for item in self.items]


def _joined(items: Iterable[str], between: str | None) -> str:
    return listed(items) if between is None else between.join(filter(None, items))


class CountryCode(Term):
    def in_words(self, reader: Reader) -> str:
        import pycountry

        country = pycountry.countries.get(alpha_2=str(self))
        return str(getattr(country, "common_name", country.name)) if country else str(self)


class SectorName(Term):
    def in_words(self, reader: Reader) -> str:
        return reader.sectors.get(self, str(self))


class InputName(Term):
    """The name of an input or a result, whether from the registry or a method's own."""

    def in_words(self, reader: Reader) -> str:
        title = TITLES.get(self, self.removesuffix("_pct").replace("_", " "))
        is_abbreviation = title[:2].isupper()
        return title if is_abbreviation else title[:1].lower() + title[1:]


class Label(Term):
    """The label of a method's figure: `water.asset_beta (low)`, or "Water: asset beta (low)"."""

    sector: str
    name: str
    ending: str

    def __new__(cls, sector: str, name: str, ending: str = "") -> Self:
        label = super().__new__(cls, (f"{sector}.{name}" if sector else name) + ending)
        label.sector, label.name, label.ending = sector, name, ending
        return label

    @classmethod
    def of(cls, reference: str) -> Self:
        """Parse `name` or `sector.name`, as written in a method file or a what-if."""
        sector, _, name = reference.rpartition(".")
        return cls(sector, name)

    def in_words(self, reader: Reader) -> str:
        words = reader.words(InputName(self.name)) + reader.words(self.ending)
        return f"{reader.words(SectorName(self.sector))}: {words}" if self.sector else words


class PeerLabel(Term):
    """The label of a company's figure: `asset_beta.terna`, or "asset beta of terna"."""

    name: str
    subject: str

    def __new__(cls, name: str, subject: str) -> Self:
        label = super().__new__(cls, f"{name}.{subject}")
        label.name, label.subject = name, subject
        return label

    def in_words(self, reader: Reader) -> str:
        words = (
            "number of returns" if self.name == "returns" else reader.words(InputName(self.name))
        )
        return f"{words} of {self.subject}"


class GroupLabel(PeerLabel):
    """The label of a group's average, such as "mean asset beta of the group grids"."""

    average: str

    def __new__(cls, name: str, subject: str, average: str) -> Self:
        label = super().__new__(cls, name, subject)
        label.average = average
        return label

    def in_words(self, reader: Reader) -> str:
        return f"{self.average} {reader.words(InputName(self.name))} of the group {self.subject}"


class SeriesName(Term):
    """The name of a series: `yield_pct.de`, or "Germany's 10-year yield" in a report."""

    family: str
    parts: tuple[str, ...]

    def __new__(cls, family: str, *parts: str) -> Self:
        series = super().__new__(cls, ".".join((family, *parts)).lower())
        series.family, series.parts = family, parts
        return series

    @classmethod
    def of(cls, name: str) -> Self:
        """Parse the lower-case name that a series has in a table of own figures."""
        family, *parts = name.lower().split(".", 2)
        if family not in SERIES or len(parts) != SERIES[family].count("{"):
            return cls(name)
        if not parts:
            return cls(family)
        if family == "ceer":
            return cls(family, InputName(parts[0]), SectorName(parts[1]))
        if family == "corporate_spread_pct" or len(parts) == 2:
            return cls(family, *(part.title() for part in parts))
        return cls(family, CountryCode(parts[0].upper()))

    def in_words(self, reader: Reader) -> str:
        kind, _, company = self.partition(".")
        if kind in ACCOUNTS and company:
            return f"{ACCOUNTS[kind]} of {company}"
        if self.family not in SERIES or len(self.parts) != SERIES[self.family].count("{"):
            return f"the series {self}"
        return SERIES[self.family].format(*map(reader.words, self.parts))


class PublishedName(Term):
    """The name of a publisher's series: `ecb.inflation_pct.it`, or "Italy's inflation"."""

    def in_words(self, reader: Reader) -> str:
        return title_of(self)


def observed(series: str, period: str) -> Phrase:
    """Return the label of a series' figure for one period."""
    return Phrase("{series} {period}", "{series}, {period}", series=series, period=period)


def listed(items: Iterable[object]) -> str:
    """Join one or more items as `a, b and c`."""
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def spans(years: Sequence[int], shortest: int = 3) -> str:
    """Format years, with `shortest` or more in a row as a range: `2012 and 2015 to 2019`."""
    parts: list[object] = []
    for _, numbered in groupby(enumerate(years), lambda pair: pair[1] - pair[0]):
        run = [year for _, year in numbered]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) >= shortest else run
    return listed(parts)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return a count with its noun, pluralised as needed."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {plural or f'{noun}s'}"
