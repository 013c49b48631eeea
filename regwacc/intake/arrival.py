"""Parsing and validation of a file that has just been stored in the archive."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import msgspec

from regwacc.errors import nearest
from regwacc.figures.wording import SeriesName
from regwacc.market.slips import slip
from sources.catalogue.feeds import Feed, check_expected, declared_series
from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.parsed import Parsed
from sources.recognise import parse
from sources.tables import units
from sources.tables.choices import Choices
from warehouse import archive, bundled, revisions
from warehouse.archive import Receipt, contents
from warehouse.archive.entries import Reading
from warehouse.home import home, is_scratch
from warehouse.layouts import LAYOUTS

RESERVED = "ceer."  # a misspelt name with this prefix would load but never be used


@dataclass
class Arrival:
    """An archived file's receipt, together with its parsed content."""

    receipt: Receipt
    parsed: Parsed

    def reading(self) -> Reading:
        """Store the parsed table in the archive, and return the journal's record of it."""
        parsed = self.parsed
        return Reading(
            kind=parsed.kind,
            title=parsed.title,
            row_count=len(parsed.table),
            table=self._table,
            issued=parsed.issued,
            back_editions=tuple(edition.isoformat() for edition in parsed.back_editions),
            relabelled=parsed.relabelled,
            fewest_places=parsed.fewest_places,
            warnings=tuple(parsed.warnings),
            unleverings=tuple(parsed.unleverings),
        )

    def is_read_as(self, earlier: Reading) -> bool:
        """Return whether an earlier reading of the file is the same as today's.

        Its table may be in the form of an earlier release. That is then stored again, which also
        restores it if the archive has lost it.
        """
        is_same_table = earlier.table == self._table or (
            self.parsed.kind in LAYOUTS and earlier.table == self._keep_records()
        )
        return (
            is_same_table and msgspec.structs.replace(earlier, table=self._table) == self.reading()
        )

    @cached_property
    def _table(self) -> str:
        if self.parsed.observations is None and self.parsed.kind != "prices":
            return self._keep_records()
        return contents.keep_table(revisions.columns_of(self.parsed.kind, self.parsed.table))

    def _keep_records(self) -> str:
        return contents.keep_table(revisions.records_of(self.parsed.kind, self.parsed.frame))


def parse_kept(
    receipt: Receipt, feed: Feed | None = None, choices: Choices | None = None
) -> Arrival:
    """Parse and validate the archived copy of a file, so that what is loaded is what is kept."""
    series = receipt.series or declared_series(receipt.feed)
    hints = Hints(
        receipt.origin, receipt.edition, receipt.undated, receipt.columns, series,
        receipt.frequency, receipt.prices, receipt.currency,
    )  # fmt: skip
    parsed = parse(receipt.file, archive.read(receipt), hints, choices)
    if feed:
        check_expected(feed, receipt.file, parsed)
    if parsed.kind == "figures":
        _refuse_misspelt_series(receipt.file, parsed)
        _compare_with_bundled(receipt.file, parsed)
        _warn_of_typos(receipt.file, parsed)
    return Arrival(receipt, parsed)


def _refuse_misspelt_series(file: str, parsed: Parsed) -> None:
    known = {f.series for f in bundled.figures() if f.series.startswith(RESERVED)}
    for series in set(parsed.table["series"].unique()) - known:
        if series.startswith(RESERVED):
            raise BadInput(f'{file}: no series "{series}". {nearest(series, sorted(known))}')


def _of_bundled_series(parsed: Parsed) -> Any:
    """Return the series, period and value of each row whose series also has bundled figures."""
    is_bundled = parsed.table["series"].isin({figure.series for figure in bundled.figures()})
    return parsed.table.loc[is_bundled, ["series", "period", "value"]].to_numpy()


def _compare_with_bundled(file: str, parsed: Parsed) -> None:
    """Compare values with the bundled figures, to detect fractions given for per cent.

    In years when rates were near zero, only a known figure can show that a small one is a fraction.
    """
    known = {(f.series, f.period): f.value for f in bundled.figures() if "_pct" in f.series}
    messages = [
        f"{series} {period} is {value:g}, where the bundled figure is {bundled_value}"
        for series, period, value in _of_bundled_series(parsed)
        if (bundled_value := known.get((series, period)))
        and units.is_a_hundredth(value, float(bundled_value))
    ]
    if len(messages) >= units.FEWEST_HUNDREDTHS:
        raise BadInput(f"{file}: its values look like fractions, not per cent: {messages[0]}.")
    parsed.warnings += [f"{file}: {each}; it looks like a fraction." for each in messages]


def _warn_of_typos(file: str, parsed: Parsed) -> None:
    for series, period, value in _of_bundled_series(parsed):
        if note := slip(SeriesName.of(series), period, Decimal(repr(float(value)))):
            parsed.doubts.append(f"{file}: {note.text}")


def refuse(receipt: Receipt, error: BadInput) -> str:
    """Mark the file as refused, and return the message for the user."""
    archive.record_refusal(receipt, str(error))
    if is_scratch():
        return str(error)
    kept = receipt.path.relative_to(home()).as_posix()
    return f"{error} Nothing of it was loaded; it is kept as {kept[:19]}…"
