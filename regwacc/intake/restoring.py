"""Restore a withdrawn load, by importing its archived file again."""

import tempfile
from pathlib import Path
from typing import Any

from regwacc.errors import InputError
from regwacc.intake.importing import Imported, import_data
from regwacc.intake.progress import Progress, silent
from warehouse import archive
from warehouse.history import JournalState


def restore_load(load_id: int, *, progress: Progress = silent) -> Imported:
    """Import a withdrawn load's file with the options that it had. It becomes a new load."""
    state = JournalState()
    if load_id not in state.withdrawals:
        raise InputError(f"There is no withdrawn load {load_id}. Nothing was restored.")
    receipt = state.loads[load_id].receipt
    if receipt.is_download:  # the archive's own copy is known by its hash, with its feed and date
        return import_data([receipt.path], progress=progress)
    frequency: Any = receipt.frequency or None
    with tempfile.TemporaryDirectory(prefix="regwacc-") as folder:
        (path := Path(folder, Path(receipt.file).name)).write_bytes(archive.read(receipt))
        return import_data(
            [path],
            edition=receipt.edition or receipt.undated,
            columns=receipt.columns,
            name=receipt.series or None,
            frequency=frequency,
            prices=receipt.prices,
            currency=receipt.currency or None,
            progress=progress,
        )
