"""Bring the warehouse in step with the archive, and hold old loads against today's reader."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec

from regwacc.intake.arrival import parse_kept, refuse
from regwacc.intake.changes import listing
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.market.known import open_market
from regwacc.sets.storing import MovedSet, moves
from sources.errors import BadInput
from warehouse import archive
from warehouse.adoption import has_unread_loads
from warehouse.archive.journal import Load, Reading
from warehouse.database import reading as reading_warehouse
from warehouse.errors import WarehouseError
from warehouse.history import History, recording
from warehouse.layouts import LATER_COLUMNS


@dataclass
class Rebuilt:
    loads: int = 0
    withdrawn: int = 0
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # files that are lost or damaged
    moved: list[MovedSet] = field(default_factory=list)


def rebuild_warehouse(*, progress: Progress = silent) -> Rebuilt:
    """Make the market tables again from the archive. Stored sets and users' tables are kept."""
    with home_lock(progress=progress):
        found = rebuild_tables()
        with open_market() as market:
            found.moved = moves(market)
    return found


def read_old_loads_again(progress: Progress = silent) -> None:
    """So that a home of format 1 has what its files hold and that release did not read."""
    with reading_warehouse() as connection:
        if not has_unread_loads(connection):
            return
    progress("Reading the archived files of version 0.1 again, once ...")
    with home_lock(progress=progress), recording() as history:
        said = catch_up(history)
    for line in said:
        progress(f"Warning: {line}")


def rebuild_tables() -> Rebuilt:
    with recording() as history:
        _refuse_lost_journal(history)
        return _bring_in_step(history, list(history.loads.values()), replay=True)


def _refuse_lost_journal(history: History) -> None:
    """With the journal and the warehouse both gone, nothing says what was loaded or withdrawn."""
    kept = [r for r in archive.receipts() if r.journalled and not (r.refused or r.evidence)]
    imported = sorted({receipt.file for receipt in kept if not receipt.is_download})
    if imported and not history.entries:
        raise WarehouseError(
            f"The archive holds {', '.join(imported)}, but its journal, raw/journal, is empty, so "
            "it is not known which were loaded or withdrawn. Put that folder back from a backup, "
            "or else run `regwacc refresh` and import the right files again."
        )


def catch_up(history: History) -> list[str]:
    """What comes before any other write. Gives what the user should be told."""
    behind = not history.is_in_step()
    unread = [load for load in history.active_loads() if load.load_id in history.unread]
    found = _bring_in_step(history, unread, replay=behind)
    said = (
        ["Part of the archive was missing from the warehouse, which was rebuilt first."]
        if behind
        else []
    )
    return [*said, *found.warnings, *found.failures]


def _bring_in_step(history: History, to_read: Sequence[Load], replay: bool) -> Rebuilt:
    found = Rebuilt()
    # First, as reading a file also puts its table back if the archive has lost that.
    readings = {load.load_id: _read_again(history, load, found) for load in to_read}
    if replay:
        history.replay()
    changed = {
        load_id: reading
        for load_id, reading in readings.items()
        if load_id not in history.withdrawals
        and (load_id in history.unread or reading != history.readings[load_id])
    }
    changes = history.reread(changed) if changed else []
    if changes := [c for c in changes if c.old is not None or c.column not in LATER_COLUMNS]:
        heading = (
            f"Read by today's rules, earlier loads change {len(changes)} of the values in force. "
            "--as-of an earlier time still gives the old ones:"
        )
        found.warnings.append("\n".join([heading, *listing(changes)]))
    _load_unrecorded(history, found)
    found.loads, found.withdrawn = len(history.loads), len(history.withdrawals)
    return found


def _read_again(history: History, load: Load, found: Rebuilt) -> Reading:
    """A file that cannot be read now keeps what it was read as."""
    before, stands = history.readings[load.load_id], load.load_id not in history.withdrawals
    try:
        reading = parse_kept(load.receipt).reading()
        if reading.kind != before.kind:
            raise BadInput(f"{load.receipt.file}: it holds {reading.title}, not {before.title}.")
    except WarehouseError as error:
        found.failures.append(
            f"{error} Load {load.load_id} stays as it was read. Put the file back from a backup, "
            "or import a copy with the same bytes."
        )
        return before
    except BadInput as error:
        warning = (
            f"Load {load.load_id} would be refused today: {' '.join(str(error).split())} Its "
            f"values stay in force until `regwacc withdraw {load.load_id}`."
        )
        if stands:
            found.warnings.append(warning)
        warnings = tuple(dict.fromkeys([*before.warnings, warning]))
        return msgspec.structs.replace(before, warnings=warnings)
    return reading


def _load_unrecorded(history: History, found: Rebuilt) -> None:
    """Files of format 1 that no warehouse told the journal of. Each counts from its arrival."""
    recorded = {load.receipt.id for load in history.loads.values()}
    lost = [r for r in archive.receipts() if r.may_have_been_loaded and r.id not in recorded]
    from_the_start = not history.entries
    for receipt in lost:
        try:
            reading = parse_kept(receipt).reading()
        except BadInput as error:
            found.warnings.append(refuse(receipt, error))
            continue
        except WarehouseError as error:
            found.failures.append(str(error))
            continue
        if from_the_start:
            history.load(receipt, reading, at=min(receipt.fetched_at, history.started))
        else:
            history.load(receipt, reading, ranks_from=receipt.fetched_at)
    if len(history.loads) > len(recorded) and lost:
        found.warnings.append(
            "Some archived files are from before the archive recorded its loads, and count in the "
            "order of their first arrival. If one was imported again after another, see "
            "`regwacc loads` and import it once more."
        )
