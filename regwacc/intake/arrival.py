"""A file on its way in: kept in the archive, then parsed."""

from dataclasses import dataclass
from decimal import Decimal

from regwacc.errors import nearest
from regwacc.figures.wording import SeriesName
from regwacc.market.slips import slip
from sources.catalogue.feeds import Feed, check_expected
from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.parsed import Parsed
from sources.recognise import parse
from sources.tables import units
from sources.tables.choices import Choices
from warehouse import archive, bundled, revisions
from warehouse.archive import Receipt, journal
from warehouse.archive.journal import Reading
from warehouse.home import home, is_scratch

RESERVED = "ceer."  # a misspelt name under this would load, and be used by nothing


@dataclass
class Arrival:
    receipt: Receipt
    parsed: Parsed

    def reading(self) -> Reading:
        """For the journal. Its table is put in the archive."""
        parsed = self.parsed
        return Reading(
            kind=parsed.kind,
            title=parsed.title,
            row_count=len(parsed.frame),
            table=journal.keep_table(revisions.records_of(parsed.kind, parsed.frame)),
            issued=parsed.issued,
            back_editions=tuple(edition.isoformat() for edition in parsed.back_editions),
            relabelled=parsed.relabelled,
            fewest_places=parsed.fewest_places,
            warnings=tuple(parsed.warnings),
        )


def parse_kept(
    receipt: Receipt, feed: Feed | None = None, choices: Choices | None = None
) -> Arrival:
    """Parse from the archive, so that what is loaded is what is kept."""
    hints = Hints(receipt.origin, receipt.edition, receipt.undated, receipt.columns)
    parsed = parse(receipt.file, archive.read(receipt), hints, choices)
    if feed:
        check_expected(feed, receipt.file, parsed)
    if parsed.kind == "figures":
        _refuse_misspelt_series(receipt.file, parsed)
        _hold_against_bundled(receipt.file, parsed)
        _doubt_slips(receipt.file, parsed)
    return Arrival(receipt, parsed)


def _refuse_misspelt_series(file: str, parsed: Parsed) -> None:
    known = {f.series for f in bundled.figures() if f.series.startswith(RESERVED)}
    for series in set(parsed.frame["series"]) - known:
        if series.startswith(RESERVED):
            raise BadInput(f'{file}: no series "{series}". {nearest(series, sorted(known))}')


def _hold_against_bundled(file: str, parsed: Parsed) -> None:
    """In the years near zero, only a known figure shows that a small one is a fraction."""
    known = {(f.series, f.period): f.value for f in bundled.figures() if "_pct" in f.series}
    said = [
        f"{series} {period} is {value:g}, where the bundled figure is {theirs}"
        for series, period, value in parsed.frame[["series", "period", "value"]].to_numpy()
        if (theirs := known.get((series, period))) and units.is_a_hundredth(value, float(theirs))
    ]
    if len(said) >= units.FEWEST_HUNDREDTHS:
        raise BadInput(f"{file}: its values look like fractions, not per cent: {said[0]}.")
    parsed.warnings += [f"{file}: {each}; it looks like a fraction." for each in said]


def _doubt_slips(file: str, parsed: Parsed) -> None:
    for series, period, value in parsed.frame[["series", "period", "value"]].to_numpy():
        if note := slip(SeriesName.of(series), period, Decimal(repr(float(value)))):
            parsed.doubts.append(f"{file}: {note.text}")


def refuse(receipt: Receipt, error: BadInput) -> str:
    """Mark the file as refused, and give the message."""
    archive.record_refusal(receipt, str(error))
    if is_scratch():
        return str(error)
    kept = receipt.path.relative_to(home()).as_posix()
    return f"{error} Nothing of it was loaded; it is kept as {kept[:19]}…"
