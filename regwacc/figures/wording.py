"""Words for two readers: an analyst at the terminal, and whoever reads a report.

The analyst wants the names that commands take. A report says "Water: cost of debt" and "Germany",
and names no command. So words keep their subjects apart, and are never rewritten by pattern.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Self

from regwacc.figures.results import TITLES

# By the first part of a series' name; the other parts fill the places.
SERIES = {
    "yield_pct": "{}'s 10-year yield",
    "loan_pct": "banks' loan rate in {}",
    "euribor_pct": "{} EURIBOR",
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


@dataclass(frozen=True)
class Reader:
    """The reader of a report on a method with these sectors, by name, and their titles."""

    sectors: Mapping[str, str] = field(default_factory=dict)

    def words(self, subject: object) -> str:
        return subject.in_words(self) if isinstance(subject, Term) else str(subject)

    def sentence(self, subject: object) -> str:
        """With a capital. A plain string is the user's own, and stays as it is."""
        words = self.words(subject)
        return (
            words[:1].upper() + words[1:]
            if isinstance(subject, Term) and not isinstance(subject, Worded)
            else words
        )


class Term(str):
    """As a string it is what the analyst reads, and `in_words` gives what a report says."""

    def in_words(self, reader: Reader) -> str:
        return str(self)

    def facts(self) -> object:
        """What it says, however it is worded."""
        return str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (type(self), str(self)), self.__dict__


def facts(subject: object) -> object:
    return subject.facts() if isinstance(subject, Term) else str(subject)


class Phrase(Term):
    """A template with named subjects. A second template is for reports, where they differ."""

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
    """Words that are ready for both readers."""

    for_reports: str

    def __new__(cls, for_terminal: str, for_reports: str) -> Self:
        worded = super().__new__(cls, for_terminal)
        worded.for_reports = for_reports
        return worded

    def in_words(self, reader: Reader) -> str:
        return self.for_reports


class Prose(Term):
    """Words from a method's file, which every reader gets as they are."""

    def facts(self) -> object:
        return None


class Advice(Prose):
    """What to type next. A report leaves it out."""

    def in_words(self, reader: Reader) -> str:
        return ""


class Listing(Term):
    """`a, b and c`; or with `between` them all."""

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

        found = pycountry.countries.get(alpha_2=str(self))
        return str(getattr(found, "common_name", found.name)) if found else str(self)


class SectorName(Term):
    def in_words(self, reader: Reader) -> str:
        return reader.sectors.get(self, str(self))


class InputName(Term):
    """Of an input or a result, be it the registry's or a method's own."""

    def in_words(self, reader: Reader) -> str:
        title = TITLES.get(self, self.removesuffix("_pct").replace("_", " "))
        is_abbreviation = title[:2].isupper()
        return title if is_abbreviation else title[:1].lower() + title[1:]


class Label(Term):
    """Of a method's figure: `water.asset_beta (low)`, or "Water: asset beta (low)"."""

    sector: str
    name: str
    ending: str

    def __new__(cls, sector: str, name: str, ending: str = "") -> Self:
        label = super().__new__(cls, (f"{sector}.{name}" if sector else name) + ending)
        label.sector, label.name, label.ending = sector, name, ending
        return label

    @classmethod
    def of(cls, reference: str) -> Self:
        """From `name` or `sector.name`, as a file or a what-if writes it."""
        sector, _, name = reference.rpartition(".")
        return cls(sector, name)

    def in_words(self, reader: Reader) -> str:
        words = reader.words(InputName(self.name)) + reader.words(self.ending)
        return f"{reader.words(SectorName(self.sector))}: {words}" if self.sector else words


class SeriesName(Term):
    """`yield_pct.de`, or "Germany's 10-year yield"."""

    family: str
    parts: tuple[str, ...]

    def __new__(cls, family: str, *parts: str) -> Self:
        series = super().__new__(cls, ".".join((family, *parts)).lower())
        series.family, series.parts = family, parts
        return series

    @classmethod
    def of(cls, name: str) -> Self:
        """From its name in a table of own figures, which is in lower case."""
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
        if self.family not in SERIES or len(self.parts) != SERIES[self.family].count("{"):
            return f"the series {self}"
        return SERIES[self.family].format(*map(reader.words, self.parts))


def observed(series: str, period: str) -> Phrase:
    """The label of a series' figure."""
    return Phrase("{series} {period}", "{series}, {period}", series=series, period=period)


def listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def spans(years: Sequence[int], shortest: int = 3) -> str:
    """With `shortest` or more in a row as one: `2012 and 2015 to 2019`."""
    parts: list[object] = []
    for _, numbered in groupby(enumerate(years), lambda pair: pair[1] - pair[0]):
        run = [year for _, year in numbered]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) >= shortest else run
    return listed(parts)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
