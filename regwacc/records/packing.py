"""Write a stored set and all that it was derived from into one zip file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Any, cast

import msgspec

from regwacc.errors import InputError, RegwaccError
from regwacc.figures.notes import Kind
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import open_market
from regwacc.method.file import shipped
from regwacc.records.pack_format import (
    DEFINITION,
    FIGURES,
    MANIFEST,
    REPORT_LAYOUT,
    Files,
    Manifest,
    PackedLoad,
    PackedMethod,
    sha256,
    with_sums,
    zipped,
)
from regwacc.records.reproducing import (
    compare_figures,
    empty_home,
    load_sources,
    market_of_pack,
    named_figures,
    packed_method,
)
from regwacc.records.versions import version_rows
from regwacc.report.out_files import parameter_files, report_files
from regwacc.sets.choosing import MethodChoice
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import VersionChoice, as_stored, find_version
from sources.catalogue.series import Frequency
from warehouse import archive
from warehouse.archive.entries import Load
from warehouse.database import writing
from warehouse.files import write_whole
from warehouse.history import JournalState
from warehouse.precedence import USERS_OWN
from warehouse.version_log import Stored

README = Path(__file__).parent / "pack_readme.txt"


@dataclass
class Pack(Tabular):
    """A pack that was written, with one row for each of its files."""

    path: Path
    sha256: str
    result: ParameterSet
    files: Files
    own_files: list[str]  # the paths in the pack of the user's own files, which may be confidential
    notes: list[str]

    def records(self) -> Records:
        return [
            {
                "file": path,
                "bytes": len(content),
                "sha256": sha256(content),
                "own": path in self.own_files,
            }
            for path, content in self.files.items()
        ]

    def about(self) -> dict[str, Any]:
        pack = {"path": self.path, "sha256": self.sha256, "own_files": self.own_files}
        return self.result.about() | pack | {"notes": self.notes}


def write_pack(
    path: str | Path,
    method: MethodChoice | None = None,
    year: int | None = None,
    *,
    stored: VersionChoice | None = None,
) -> Pack:
    """Write a stored version, its method, its source files and its reports into one zip file.

    The set is first derived again from the pack's files alone, so a pack that is written verifies.

    Args:
        path: The .zip file to write.
        method: A shipped name, a path, a stored name or a loaded method. The default is the home's.
        year: The year in which the set applies. By default it is the newest that is stored.
        stored: The version's number, or "last". By default it is the approved one, or else the
            newest.

    Returns:
        The pack's `sha256`, its files, and in `own_files` those that are yours and not a
        publisher's download or a shipped method.

    Raises:
        InputError: If the path does not end in .zip, or there is no such version.
        RegwaccError: If no such set is stored, or its files no longer give its figures.
        WarehouseError: If a source file is missing from the archive, or the pack cannot be written.
    """
    if (path := Path(path)).suffix.lower() != ".zip":
        raise InputError(f"{path}: a pack's name must end in .zip.")
    with open_market() as market:
        chosen = find_version(market.version_log, method, year, stored)
        if market.lags_behind:
            raise RegwaccError(str(Kind.BEHIND_THE_ARCHIVE.note().text))
        result, (row,) = as_stored(chosen, market), version_rows([chosen], market)
    files = {f"set/{name}": content for name, content in parameter_files(result).items()}
    files[FIGURES] = _json(named_figures(result))
    method_files = _method_files(result, chosen)
    files |= method_files
    for loads in _sufficient_loads(result, chosen):
        manifest, sources = _manifest(result, chosen, list(method_files), loads)
        if not (problem := _first_problem(manifest, files | sources)):
            break
    else:
        raise RegwaccError(
            f"No pack was written, as it would not verify. This release does not get version "
            f"{result.version}'s figures from its files: {problem}. Store and pack a new version."
        )
    reports = {f"reports/{name}": content for name, content in report_files(result).items()}
    readme = README.read_text("utf-8").format(
        heading=result.heading, title=result.method.header.title, release=manifest.regwacc_version
    )
    files = with_sums(
        {"README.txt": readme.encode(), MANIFEST: _json(manifest)} | reports | files | sources
    )
    content = zipped(files, chosen.entry.stored_at)
    write_whole(path, content)
    shipped_files = {
        p for p, f in zip(method_files, result.method.files, strict=False) if f.is_shipped
    }
    own = [
        p for p in method_files if p not in shipped_files and result.method.name not in shipped()
    ]
    own += dict.fromkeys(load.path for load in manifest.loads if "://" not in load.origin)
    return Pack(path, sha256(content), result, files, own, list(_notes(result, row)))


def _json(value: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(value)) + b"\n"


def _plain_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", name)[-100:].strip(".") or "file"


def _method_files(result: ParameterSet, chosen: Stored) -> dict[str, bytes]:
    """Return the method's files by their paths in the pack, its own first."""
    files: dict[str, bytes] = {}
    for place, file in enumerate(result.method.files):
        path = f"method/{_plain_name(file.name)}"
        if path.lower() in map(str.lower, files):
            path = f"method/parent-{place}/{_plain_name(file.name)}"
        files[path] = file.text.encode()
    return files or {DEFINITION: chosen.entry.definition.encode()}


def _sufficient_loads(result: ParameterSet, chosen: Stored) -> Iterator[list[Load]]:
    """Yield ever larger choices of loads, each in its order of loading.

    The files in the tree are nearly always enough. But one outside it can have chosen a rule's
    peers, or decided which of two other files won. The user's own files are added last.
    """
    with writing():  # which writes again any journal entry that only the warehouse has
        state = JournalState(until=chosen.entry.data_entry)
    loads = sorted(
        state.active_loads(), key=lambda x: (state.rank(x.number, x.ranks_from), x.load_id)
    )
    in_tree = {origin.sha256 for origin in result.origins()}
    used = [load for load in loads if load.receipt.sha256 in in_tree]
    published = [load for load in loads if load in used or load.reading.kind not in USERS_OWN]
    yield from {len(choice): choice for choice in (used, published, loads)}.values()


def _manifest(
    result: ParameterSet, chosen: Stored, method_paths: Sequence[str], loads: Sequence[Load]
) -> tuple[Manifest, dict[str, bytes]]:
    """Return the manifest, and the source files by their paths in the pack."""
    paths: dict[str, str] = {}
    for receipt in (load.receipt for load in loads):
        paths.setdefault(receipt.sha256, f"sources/{len(paths) + 1:02}-{_plain_name(receipt.file)}")
    packed = [
        PackedLoad(
            paths[r.sha256],
            r.sha256,
            r.origin,
            r.fetched_at,
            r.feed,
            r.edition,
            r.undated,
            r.columns,
            r.series,
            cast(Frequency, r.frequency),
            r.prices,
            r.currency,
        )
        for r in (load.receipt for load in loads)
    ]
    manifest = Manifest(
        regwacc_version=installed_version("regwacc"),
        report_layout=REPORT_LAYOUT,
        method=result.method.name,
        year=result.year,
        version=chosen.entry.version,
        stored_at=chosen.entry.stored_at,
        state=chosen.state,
        approved_by=chosen.approval.by if chosen.approval else None,
        reference=chosen.approval.reference if chosen.approval else None,
        method_files=[
            PackedMethod(path, file.name)
            for path, file in zip(method_paths, result.method.files, strict=False)
        ],
        loads=packed,
    )
    return manifest, {paths[load.receipt.sha256]: archive.read(load.receipt) for load in loads}


def _first_problem(manifest: Manifest, files: Files) -> str:
    with empty_home():
        faults = load_sources(manifest, files)
        with market_of_pack(manifest) as market:
            derived = derive_set(packed_method(manifest, files), manifest.year, market)
    faults += compare_figures(files, derived)
    return f"{faults[0].file}: {faults[0].problem}" if faults else ""


def _notes(result: ParameterSet, row: dict[str, Any]) -> Iterator[str]:
    if result.state != "approved":
        yield (
            f"Version {result.version} is {'a draft' if result.state == 'draft' else 'revoked'}, "
            "and the pack says so."
        )
    if row["out_of_date"]:
        yield (
            f"Warning: Version {result.version} is out of date. With the data and the method as "
            f"they now stand, {row['why_out_of_date']}."
        )
