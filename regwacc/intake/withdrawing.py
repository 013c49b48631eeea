"""Withdrawal of loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from regwacc.arguments import several, whole_number
from regwacc.errors import InputError
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import counted
from regwacc.intake.changes import listing
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.intake.rebuilding import catch_up
from regwacc.market.known import last_entry, open_market
from regwacc.sets.storing import MovedSet, moves
from warehouse.adoption import lags_behind
from warehouse.archive.entries import Load
from warehouse.history import History, recording
from warehouse.home import database_path
from warehouse.ledger import Change


@dataclass
class Withdrawn:
    """One withdrawn load, with the values that its withdrawal changed."""

    load: Load
    changes: list[Change]
    same_file: list[int] = field(default_factory=list)  # other active loads of the same file

    def messages(self) -> list[str]:
        load_id, file = self.load.load_id, self.load.receipt.file
        count = counted(len(self.changes), "value")
        lines = [f"Withdrew load {load_id}, {file}, which changes {count}.", *listing(self.changes)]
        if self.load.reading.kind == "prices":  # another download may have the same days
            lines = [f"Withdrew load {load_id}, {file}. Other downloads of its shares stay."]
        if self.same_file:
            others = " ".join(map(str, self.same_file))
            lines.append(
                f"The same file still counts by another load: `regwacc withdraw {others}`."
            )
        return lines


@dataclass
class Withdrawals(Tabular):
    """The result of a withdrawal, with one row for each load."""

    loads: list[Withdrawn]
    reason: str
    before: list[str]  # messages from bringing the warehouse up to date first
    moved: list[MovedSet]

    def records(self) -> Records:
        return [
            {"load_id": w.load.load_id, "file": w.load.receipt.file, "changed": len(w.changes)}
            for w in self.loads
        ]

    def about(self) -> dict[str, Any]:
        return {"reason": self.reason, "moved": [move.describe() for move in self.moved]}

    def messages(self) -> list[str]:
        warnings = [f"Warning: {line}" for line in self.before]
        return warnings + [line for load in self.loads for line in load.messages()]


def withdraw_loads(
    load_ids: Sequence[int], reason: str = "", *, progress: Progress = silent
) -> Withdrawals:
    """Withdraw loads, so that their values no longer count. Either all are withdrawn or none.

    Args:
        load_ids: The ids of the loads, as `list_loads` shows them.
        reason: Free text that the journal records with each withdrawal.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        A table with one row per load and the number of values that it changed. Its `moved` lists
        the stored sets that the withdrawal changes.

    Raises:
        InputError: If an id is not a whole number, is unknown or was withdrawn already.
        WarehouseError: If the home folder is busy or cannot be written.
    """
    load_ids = several(load_ids)
    for load_id in load_ids:
        whole_number("A load's id", load_id)
    with home_lock(progress=progress):
        since = last_entry()
        loads, before = _withdraw(load_ids, reason)
        with open_market() as market:
            return Withdrawals(loads, reason, before, moves(market, since))


def _withdraw(load_ids: Sequence[int], reason: str) -> tuple[list[Withdrawn], list[str]]:
    if not database_path().exists() and not lags_behind(None):
        raise InputError("Nothing has been loaded, so there is no load to withdraw.")
    load_ids = list(dict.fromkeys(load_ids))
    with recording() as history:
        messages = catch_up(history)
        for load_id in load_ids:
            _check_active(history, load_id)
        results = [Withdrawn(history.loads[i], history.withdraw(i, reason)) for i in load_ids]
        for result in results:
            result.same_file = [
                other.load_id
                for other in history.active_loads()
                if other.receipt.sha256 == result.load.receipt.sha256
                and other.reading.title == result.load.reading.title
            ]
    return results, messages


def _check_active(history: History, load_id: int) -> None:
    if load_id not in history.loads:
        raise InputError(
            f"There is no load {load_id}; `regwacc loads` lists them. Nothing was withdrawn."
        )
    if earlier := history.withdrawals.get(load_id):
        raise InputError(
            f"Load {load_id} was withdrawn already, on {earlier.at:%Y-%m-%d}; importing its file "
            "again restores it. Nothing more was withdrawn."
        )
