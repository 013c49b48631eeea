"""Loading of parsed files into the warehouse, after comparing them with the stored data."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from regwacc.intake.arrival import Arrival, parse_kept, refuse
from regwacc.intake.changes import listing
from regwacc.intake.rebuilding import catch_up
from sources.catalogue.feeds import NAMES, feeds
from sources.errors import BadInput
from sources.tables import units
from warehouse import archive, revisions
from warehouse.archive.entries import Reading
from warehouse.database import reading as reading_warehouse
from warehouse.errors import WarehouseError
from warehouse.history import History, JournalState, recording
from warehouse.home import now
from warehouse.layouts import LAYOUTS
from warehouse.ledger import Change, Comparison
from warehouse.precedence import Candidate, Key

KEPT_SHARE = 0.9  # the share of its feed's last row count that a download must reach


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
            table = "" if dry_run else LAYOUTS[self.arrival.parsed.kind].table
            revised = "would revise" if dry_run else "revised"
            lines.append(f"{file} {revised} {len(comparison.changes)} past {values}:")
            lines += listing(comparison.changes, table)
        if dry_run and comparison.added:
            lines.append(f"{file} would add {comparison.new:,}:")
            lines += listing(comparison.added)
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
    candidates, ledger = history.candidates(reading, ranks_from), history.ledger(reading.kind)
    comparison = ledger.compare(candidates)
    try:
        _refuse_loss_of_rows(history, arrival)
        doubts = _check_against_stored(history, arrival, candidates, comparison)
    except BadInput as error:
        return Loaded(arrival, refused=refuse(receipt, error))
    archive.record_refusal(receipt, "")
    if not (withdrawn or comparison.to_store) and (earlier := _repeated(history, arrival, reading)):
        return Loaded(arrival, comparison, load_id=earlier, is_repeat=True)
    load_id = history.load(receipt, reading, ranks_from)
    return Loaded(arrival, comparison, load_id=load_id, doubts=doubts)


def _repeated(history: History, arrival: Arrival, reading: Reading) -> int | None:
    """Return the active load that this one would only repeat, now and after any withdrawal."""
    earlier = [
        other.load_id
        for other in history.active_loads()
        if other.receipt.id == arrival.receipt.id and history.readings[other.load_id] == reading
    ]
    if not earlier:
        return None
    if arrival.receipt.is_download:  # a refresh with nothing new adds nothing
        return earlier[-1]
    by_load = history.ledger(reading.kind).by_load
    previous = by_load[earlier[-1]]
    contradicted = any(
        key in previous and previous[key].values != candidate.values
        for load_id, candidates in by_load.items()
        if load_id > earlier[-1]
        for key, candidate in candidates.items()
    )
    return None if contradicted else earlier[-1]


def _refuse_loss_of_rows(history: History, arrival: Arrival) -> None:
    receipt, rows = arrival.receipt, len(arrival.parsed.frame)
    if not receipt.is_download:
        return
    before = revisions.last_row_count(history.connection, receipt.feed)
    if rows < KEPT_SHARE * before:
        raise BadInput(
            f"{receipt.file}: a sudden loss of rows: {rows}, where the last download had {before}. "
            "If that is right, `regwacc import` the kept file."
        )


def _check_against_stored(
    history: History, arrival: Arrival, candidates: dict[Key, Candidate], comparison: Comparison
) -> list[str]:
    """Compare new rates with the stored ones, to detect fractions given for per cent.

    In years when rates were near zero, only the stored rates can show that a few new ones are
    fractions. Return warnings, or raise BadInput if the evidence is strong.
    """
    if arrival.parsed.kind != "rates":
        return []
    ledger, doubts = history.ledger("rates"), []
    shrunk: dict[str, dict[Key, float]] = defaultdict(dict)
    for change in filter(_is_a_hundredth, comparison.changes):
        measure, source, code, month = change.key
        key = measure, source, code, month.isoformat()
        shrunk[f"{measure}_pct.{code.lower()}"][key] = change.new
    for name, rates in shrunk.items():
        if not units.are_small_as_fractions(name, {key[-1]: x for key, x in rates.items()}):
            continue
        displaced = {ledger.in_force[key].load_id for key in rates}
        # A file that replaces the whole of an import may be its correction.
        may_correct = all(
            not history.loads[i].receipt.is_download
            and ledger.by_load[i].keys() <= candidates.keys()
            for i in displaced
        )
        message = (
            f"{arrival.receipt.file}: its values of {name} are about a hundredth of the stored "
            "ones, and look like fractions, not per cent."
        )
        if len(rates) >= units.FEWEST_HUNDREDTHS and not may_correct:
            loads = " ".join(map(str, sorted(displaced)))
            raise BadInput(
                f"{message} If the stored ones are wrong, `regwacc withdraw {loads}` first."
            )
        doubts.append(message)
    return doubts


def _is_a_hundredth(change: Change) -> bool:
    return units.is_a_hundredth(change.new, of=change.old)


def unloaded(besides: Sequence[Arrival] = ()) -> tuple[list[Arrival], list[str]]:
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
    ]
    feeds_by_name = (
        {feed.name: feed for name in NAMES for feed in feeds(name, now().year)} if waiting else {}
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
