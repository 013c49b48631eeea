"""Store derived sets, and write their files."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from regwacc import method_file
from regwacc.derivation import derive_set
from regwacc.market import Market, open_market
from regwacc.parameter_set import ParameterSet
from regwacc.report import RENDERED, render
from regwacc.stored import differences, in_short
from regwacc.stored_names import as_stored_under, claim_names
from regwacc.tabular import to_csv, to_json
from warehouse import sets
from warehouse.database import writing
from warehouse.files import make_folder, write_whole
from warehouse.home import home


def folder(result: ParameterSet) -> Path:
    return home() / "out" / result.method.name / str(result.year)


def _as_stored(result: ParameterSet) -> sets.StoredSet:
    rows = [
        {name: float(x) if isinstance(x, Decimal) else x for name, x in record.items()}
        for record in result.records()
    ]
    definition = method_file.to_json(result.method)
    # Warnings are left out: a series goes stale by the clock, with nothing changed.
    notes = [note.text for note in result.remarks if not note.warning]
    files = sorted({origin.sha256 for origin in result.origins()})
    fingerprint = hashlib.sha256(repr((rows, notes, files, definition)).encode()).hexdigest()
    return sets.StoredSet(
        result.method.name, result.year, result.status, result.notes, definition, fingerprint, rows
    )


def moved_sets(market: Market) -> list[tuple[ParameterSet, str]]:
    """Each stored set whose figures or statuses the present data would change, and how in words."""
    moved = []
    for old in sets.newest(market.connection):
        new = derive_set(as_stored_under(old.method, old.definition), old.year, market)
        if new.status == "missing":
            how = "can no longer be derived, so its stored version stays, out of date"
            moved.append((new, f"{old.method} {old.year} {how}"))
        elif changes := differences(old, new):
            moved.append((new, f"{old.method} {old.year} moved: {in_short(changes)}"))
    return moved


def store(results: Sequence[ParameterSet]) -> list[tuple[int, bool]]:
    """For each set, its version and whether that is new."""
    stored = [_as_stored(result) for result in results]
    with writing() as connection:
        claim_names([result.method for result in results], connection)
        return sets.store(connection, stored)


def write_files(result: ParameterSet, reports: bool) -> None:
    """Reports from an earlier run are written again if they would disagree with the parameters."""
    target = folder(result)
    make_folder(target)
    parameters, path = (
        to_json(result.records(), result.about()).encode(),
        target / "parameters.json",
    )
    same = path.is_file() and path.read_bytes() == parameters
    pages = [target / f"report{ending}" for ending in RENDERED]
    if reports or (not same and any(page.exists() for page in pages)):
        with open_market() as market:
            contents = [render(page.suffix, result, market) for page in pages]
        for page, content in zip(pages, contents, strict=True):
            write_whole(page, content)
    write_whole(target / "parameters.csv", to_csv(result.records()).encode())
    write_whole(path, parameters)  # last, so that a run killed before it does all of this again
