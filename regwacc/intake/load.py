"""Loading of parsed files into the warehouse, after comparing them with the stored data."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from regwacc.intake.arrival import Arrival, parse_kept, refuse
from regwacc.intake.changes import listing
from regwacc.intake.load_checks import check_against_stored
from regwacc.intake.rebuilding import catch_up
from sources.catalogue.feeds import NAMES, feeds
from sources.errors import BadInput
from warehouse import archive
from warehouse.archive.entries import Reading
from warehouse.database import reading as reading_warehouse
from warehouse.errors import WarehouseError
from warehouse.history import History, JournalState, recording
from warehouse.home import now
from warehouse.layouts import TABLES
from warehouse.ledger import Comparison


@dataclass
class Loaded:
    """The outcome of loading one file."""

    arrival: Arrival
    comparison: Comparison = field(default_factory=Comparison)
    refused: str = ""
    load_id: int | None = None
    is_repeat: bool = False  # it changes nothing, and `load_id` is its earlier load
    stays_withdrawn: bool = False  # a download whose bytes are those of the withdrawn `load_id`
    doubts: list[str] = field(default_factory=list)

    def warnings(self) -> list[str]:
        parsed = self.arrival.parsed
        return [*parsed.warnings, *parsed.doubts, *self.doubts]

    def describe_load(self) -> str:
        file = self.arrival.receipt.file
        if self.is_repeat:
            return f"{file} is load {self.load_id} already, and adds nothing."
        return f"{file} is load {self.load_id}; `regwacc withdraw {self.load_id}` takes it back."

    def messages(self, dry_run: bool = False) -> list[str]:
        """Return lines on which past values changed, and which differ but were not replaced."""
        comparison, file, lines = self.comparison, self.arrival.receipt.file, []
        if self.stays_withdrawn:
            lines.append(
                f"{file}: not loaded, as it is the file of the withdrawn load {self.load_id}."
            )
        if comparison.changes:
            values = "value" if len(comparison.changes) == 1 else "values"
            table = "" if dry_run else TABLES[self.arrival.parsed.kind].table
            revised = "would revise" if dry_run else "revised"
            lines.append(f"{file} {revised} {len(comparison.changes)} past {values}:")
            lines += listing(comparison.changes, table)
        if dry_run and comparison.added and self.arrival.parsed.kind == "prices":
            lines.append(f"{file} would add {comparison.new:,} prices, as a download of their own.")
        elif dry_run and comparison.added:
            lines.append(f"{file} would add {comparison.new:,}:")
            lines += listing(comparison.added, count=comparison.new)
        if comparison.outranked:
            loads = ", ".join(map(str, sorted(comparison.outranked_by)))
            lines.append(
                f"{file}: {comparison.outranked} differ from a more recent file or the edition's "
                f"own (load {loads}), which stays in force."
            )
        if comparison.rounded:
            lines.append(
                f"{file}: {comparison.rounded} are the stored values with fewer decimals, and "
                "those stay in force."
            )
        return lines


def load_all(
    arrivals: Sequence[Arrival], late: Sequence[Arrival] = ()
) -> tuple[list[Loaded], list[str]]:
    """Load the files in one transaction, the `late` ones first, skipping any that fail a check.

    Return each file's outcome, and the messages from bringing the warehouse up to date first.
    """
    files = [(arrival, arrival.reading()) for arrival in (*late, *arrivals)]
    with recording() as history:
        messages = catch_up(history)
        results = [
            _load_one(history, arrival, reading, is_late=index < len(late))
            for index, (arrival, reading) in enumerate(files)
        ]
    return results, messages


def load(arrivals: Sequence[Arrival]) -> list[Loaded]:
    return load_all(arrivals)[0]


def _load_one(history: History, arrival: Arrival, reading: Reading, is_late: bool) -> Loaded:
    receipt = arrival.receipt
    withdrawn = history.withdrawn_files().get(receipt.sha256)
    if receipt.is_download and withdrawn:
        return Loaded(arrival, load_id=withdrawn, stays_withdrawn=True)
    ranks_from = receipt.fetched_at if is_late else None
    comparison = history.compare(receipt, reading, ranks_from)
    try:
        doubts = check_against_stored(history, arrival, comparison)
    except BadInput as error:
        return Loaded(arrival, refused=refuse(receipt, error))
    archive.record_refusal(receipt, "")
    if not (withdrawn or comparison.to_store) and (earlier := _repeated(history, arrival)):
        return Loaded(arrival, comparison, load_id=earlier, is_repeat=True)
    load_id = history.load(receipt, reading, ranks_from, comparison=comparison)
    return Loaded(arrival, comparison, load_id=load_id, doubts=doubts)


def _repeated(history: History, arrival: Arrival) -> int | None:
    """Return the active load that this one would only repeat, now and after any withdrawal."""
    earlier = [
        other.load_id
        for other in history.active_loads()
        if other.receipt.id == arrival.receipt.id
        and arrival.is_read_as(history.readings[other.load_id])
    ]
    if not earlier:
        return None
    if arrival.receipt.is_download:  # a refresh with nothing new adds nothing
        return earlier[-1]
    return None if history.ledger.is_contradicted(earlier[-1]) else earlier[-1]


def unloaded(
    besides: Sequence[Arrival] = (), still_pulling: Sequence[str] = ()
) -> tuple[list[Arrival], list[str]]:
    """Return the downloads that an earlier run kept but did not load, and messages on bad ones.

    Failed imports are excluded, because the user saw them fail and may have corrected them since.
    """
    with reading_warehouse():  # a warehouse of format 1 gives the journal its loads on opening
        state = JournalState()
    done = {load.receipt.id for load in state.loads.values()}
    done |= {arrival.receipt.id for arrival in besides}
    waiting = [
        receipt
        for receipt in archive.receipts()
        if receipt.is_download and receipt.journalled and not receipt.refused
        if receipt.id not in done and receipt.sha256 not in state.withdrawn_files()
        if receipt.feed.partition("/")[0] not in still_pulling
    ]
    feeds_by_name = (
        {
            feed.name: feed
            for name in NAMES
            for feed in feeds(name, now().year, [r.feed for r in waiting])
        }
        if waiting
        else {}
    )
    arrivals, messages = [], []
    for receipt in waiting:
        try:
            arrivals.append(parse_kept(receipt, feeds_by_name.get(receipt.feed)))
        except BadInput as error:
            messages.append(refuse(receipt, error))
        except WarehouseError as error:
            messages.append(str(error))
    return arrivals, messages
