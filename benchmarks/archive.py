"""Compare a home that has been in use for years with a new one."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import regwacc
from benchmarks.measure import Result, in_turns
from benchmarks.publishers import EDITION
from benchmarks.running import command, copy_of_refreshed_home, new_folder

TIMES = 10


def _loads(home: str) -> list[dict[str, Any]]:
    os.environ["REGWACC_HOME"] = home
    return regwacc.list_loads().records()


def _current_loads(home: str) -> list[dict[str, Any]]:
    return [load for load in reversed(_loads(home)) if not load["withdrawn"]]


def _with_every_file_loaded(times: int) -> str:
    """Return a home in which each file has been loaded that many times.

    Each load but the last is withdrawn, so that every load changes all of its values.
    """
    home, folder = copy_of_refreshed_home(), Path(new_folder())
    files = [
        shutil.copyfile(
            next(Path(home, "raw").rglob(load["sha256"])), folder / Path(load["file"]).name
        )
        for load in _current_loads(home)
    ]
    for _ in range(times - 1):
        regwacc.withdraw_loads([load["load_id"] for load in _current_loads(home)], "To measure")
        regwacc.import_data(files, edition=EDITION)
    if len(_loads(home)) != times * len(files):
        raise SystemExit("A file was not loaded again, so the times would mean nothing.")
    return home


def long_use() -> Iterator[Result]:
    """Time `show` and `rebuild` after many loads and withdrawals, against one load per file."""
    homes = _with_every_file_loaded(TIMES), _with_every_file_loaded(1)
    many, few = (_loads(home) for home in homes)
    size = f"{len(many)} loads and {sum(load['withdrawn'] for load in many)} withdrawals"
    for words, rounds, limit in (["show", "2020"], 21, 1.5), (["rebuild"], 3, 12):
        old, new = in_turns(rounds, *(command(*words, home=home) for home in homes))
        yield Result(f"`{words[0]}` after {size}", old, f"{len(few)} loads", new, limit)
