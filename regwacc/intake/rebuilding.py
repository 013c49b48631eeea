"""Syncing the warehouse with the archive, and parsing old loads again by the current rules."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec

from regwacc.figures.notes import loss_warnings
from regwacc.intake.arrival import parse_kept, refuse
from regwacc.intake.changes import listing
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.market.known import open_market
from regwacc.sets.storing import MovedSet, moves
from sources.errors import BadInput
from warehouse import archive
from warehouse.adoption import has_unread_loads
from warehouse.archive import contents, journal
from warehouse.archive.entries import Load, Reading, Version
from warehouse.database import reading as reading_warehouse
from warehouse.database import writing
from warehouse.errors import WarehouseError
from warehouse.history import History, recording
from warehouse.layouts import LATER_COLUMNS


@dataclass
class Rebuilt:
    """The outcome of a rebuild."""

    loads: int = 0
    withdrawn: int = 0
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # files that are lost or damaged
    moved: list[MovedSet] = field(default_factory=list)
    versions: int = 0


def rebuild_warehouse(*, accept_loss: bool = False, progress: Progress = silent) -> Rebuilt:
    """Recreate the market tables, stored sets and approvals from the archive, keeping your tables.

    Args:
        accept_loss: Go on without any journal entry that is lost. Whatever it recorded is undone.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        The numbers of loads, withdrawals and stored versions, any warnings, the `failures` for
        files that are lost or damaged, and in `moved` the stored sets that the data now changes.

    Raises:
        WarehouseError: If the home folder is busy or cannot be written, or the journal is lost or
            damaged.
    """
    with home_lock(progress=progress):
        absent = journal.lost()
        lost = _accept_losses() if accept_loss else []
        rebuilt = rebuild_tables()
        rebuilt.warnings[:0] = [str(note.text) for note in loss_warnings(lost)]
        rebuilt.warnings += [
            f"Entry {number} of the journal was missing or damaged, and has been written again "
            "from the warehouse's copy."
            for number in absent
            if number not in lost
        ]
        with open_market() as market:
            rebuilt.moved = moves(market)
    return rebuilt


def _accept_losses() -> list[int]:
    with writing():  # which first writes again each entry that the warehouse has
        return journal.accept_losses()


def ensure_in_sync(progress: Progress = silent) -> None:
    """Bring the warehouse up to date with the archive. The caller holds the home lock."""
    with recording() as history:
        messages = catch_up(history)
    for line in messages:
        progress(f"Warning: {line}")


def read_old_loads_again(progress: Progress = silent) -> None:
    """Parse the files of a format 1 home again, to load the data that version 0.1 skipped."""
    with reading_warehouse() as connection:
        if not has_unread_loads(connection):
            return
    progress("Reading the archived files of version 0.1 again, once ...")
    with home_lock(progress=progress):
        ensure_in_sync(progress)


def rebuild_tables() -> Rebuilt:
    """Parse every loaded file again and replay the journal. The caller holds the home lock."""
    with recording() as history:
        _refuse_lost_journal(history)
        rebuilt = _sync(history, list(history.loads.values()), replay=True)
    versions = [entry for entry in history.entries if isinstance(entry, Version)]
    rebuilt.versions = len(versions)
    rebuilt.failures += [
        f"{contents.path_of('sets', v.record)}: the record of {v.method} {v.year}, version "
        f"{v.version}, is missing or damaged. Its figures stay. Put the file back from a backup."
        for v in versions
        if v.record and contents.read("sets", v.record) is None
    ]
    return rebuilt


def _refuse_lost_journal(history: History) -> None:
    """Raise if the journal and warehouse are both lost, as nothing then shows what was loaded."""
    kept = [r for r in archive.receipts() if r.journalled and not (r.refused or r.evidence)]
    imported = sorted({receipt.file for receipt in kept if not receipt.is_download})
    if imported and not history.entries:
        raise WarehouseError(
            f"The archive holds {', '.join(imported)}, but its journal, raw/journal, is empty, so "
            "it is not known which were loaded or withdrawn. Put that folder back from a backup, "
            "or else run `regwacc refresh` and import the right files again."
        )


def catch_up(history: History) -> list[str]:
    """Sync the warehouse with the archive before any other write, and return user messages."""
    behind = not history.is_in_sync()
    unread = [load for load in history.active_loads() if load.load_id in history.unread]
    rebuilt = _sync(history, unread, replay=behind)
    notice = "Part of the archive was missing from the warehouse, which was rebuilt first."
    return ([notice] if behind else []) + rebuilt.warnings + rebuilt.failures


def _sync(history: History, to_read: Sequence[Load], replay: bool) -> Rebuilt:
    rebuilt = Rebuilt()
    # Parse first, because parsing a file also restores its table if the archive has lost it.
    readings = {load.load_id: _read_again(history, load, rebuilt) for load in to_read}
    if replay:
        history.replay()
    changed = {
        load_id: reading
        for load_id, reading in readings.items()
        if load_id not in history.withdrawals
        and (load_id in history.unread or reading != history.readings[load_id])
    }
    changes = history.reread(changed) if changed else []
    changes = [c for c in changes if c.old is not None or c.column not in LATER_COLUMNS]
    if changes := [change for change in changes if change.column != "frequency"]:
        heading = (
            f"Read by today's rules, earlier loads change {len(changes)} of the values in force. "
            "--as-of an earlier time still gives the old ones:"
        )
        rebuilt.warnings.append("\n".join([heading, *listing(changes)]))
    _load_unrecorded(history, rebuilt)
    rebuilt.loads, rebuilt.withdrawn = len(history.loads), len(history.withdrawals)
    return rebuilt


def _read_again(history: History, load: Load, rebuilt: Rebuilt) -> Reading:
    """Parse a load's file again, or keep its earlier reading if it cannot be parsed now."""
    before, is_active = history.readings[load.load_id], load.load_id not in history.withdrawals
    try:
        arrival = parse_kept(load.receipt)
        reading = before if arrival.is_read_as(before) else arrival.reading()
        if reading.kind != before.kind:
            raise BadInput(f"{load.receipt.file}: it holds {reading.title}, not {before.title}.")
    except WarehouseError as error:
        rebuilt.failures.append(
            f"{error} Load {load.load_id} stays as it was read. Put the file back from a backup, "
            "or import a copy with the same bytes."
        )
        return before
    except BadInput as error:
        warning = (
            f"Load {load.load_id} would be refused today: {' '.join(str(error).split())} Its "
            f"values stay in force until `regwacc withdraw {load.load_id}`."
        )
        if is_active:
            rebuilt.warnings.append(warning)
        warnings = tuple(dict.fromkeys([*before.warnings, warning]))
        return msgspec.structs.replace(before, warnings=warnings)
    return reading


def _load_unrecorded(history: History, rebuilt: Rebuilt) -> None:
    """Load the files of format 1 that are not in the journal, each as of its first arrival."""
    recorded = {load.receipt.id for load in history.loads.values()}
    lost = [r for r in archive.receipts() if r.may_have_been_loaded and r.id not in recorded]
    from_the_start = not history.entries
    for receipt in lost:
        try:
            reading = parse_kept(receipt).reading()
        except BadInput as error:
            rebuilt.warnings.append(refuse(receipt, error))
            continue
        except WarehouseError as error:
            rebuilt.failures.append(str(error))
            continue
        if from_the_start:
            history.load(receipt, reading, at=min(receipt.fetched_at, history.started))
        else:
            history.load(receipt, reading, ranks_from=receipt.fetched_at)
    if len(history.loads) > len(recorded) and lost:
        rebuilt.warnings.append(
            "Some archived files are from before the archive recorded its loads, and count in the "
            "order of their first arrival. If one was imported again after another, see "
            "`regwacc loads` and import it once more."
        )
