"""Check a pack: its hashes, and that its method and source files give every one of its figures."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Any

from regwacc.errors import InputError
from regwacc.figures.notes import Kind
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import Market
from regwacc.method.file import from_files, load_method, shipped
from regwacc.method.model import Method
from regwacc.records.pack_format import (
    MANIFEST,
    REPORT_LAYOUT,
    Files,
    Manifest,
    checksum_faults,
    read_manifest,
    sha256,
    unzipped,
)
from regwacc.records.report_check import compare_reports
from regwacc.records.reproducing import (
    Mismatch,
    compare_figures,
    compare_identity,
    empty_home,
    is_published_by_approval,
    load_sources,
    market_of_pack,
    named_figures,
    packed_method,
)
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import store
from sources.limits import read_file
from warehouse.errors import WarehouseError


@dataclass
class Verification(Tabular):
    """The outcome of checking a pack, with one row for each difference."""

    sha256: str  # of the zip file
    differences: list[Mismatch]
    manifest: Manifest | None = None
    result: ParameterSet | None = None  # the set as it was derived from the pack's files
    notes: list[str] = field(default_factory=list)
    home: Path | None = None  # the new home folder, if one was made

    @property
    def passed(self) -> bool:
        """Whether the pack has no difference."""
        return not self.differences

    def records(self) -> Records:
        return [difference._asdict() for difference in self.differences]

    def columns(self) -> Sequence[str]:
        return Mismatch._fields

    def about(self) -> dict[str, Any]:
        names = "method", "year", "version", "state"
        return {
            "verified": self.passed,
            "sha256": self.sha256,
            **{name: getattr(self.manifest, name, None) for name in names},
            "figures": len(named_figures(self.result)) if self.result else 0,
            "home": self.home,
            "notes": self.notes,
        }


def verify_pack(path: str | Path, *, into: str | Path | None = None) -> Verification:
    """Check a pack's hashes, derive its set from its source files, and compare every figure.

    It needs no network, and neither reads nor changes your home folder.

    Args:
        path: The pack's zip file.
        into: A new or empty folder, which becomes a home with the pack's data and set, for
            what-ifs. By default none is left.

    Returns:
        A table with one row per difference. Its `passed` is true if there is none.

    Raises:
        InputError: If the file is no pack, has a path that leads outside it, is beyond the size
            limits or is of a newer format, or if `into` is not empty.
        sources.errors.BadInput: If the file cannot be read.
    """
    path, target = Path(path), Path(into).absolute() if into else None
    if target and target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{target}: it is not empty. Give --into a new folder.")
    body = read_file(path)
    files = unzipped(path.name, body)
    outcome = Verification(sha256(body), [Mismatch(*fault) for fault in checksum_faults(files)])
    if outcome.differences:
        outcome.notes.append("The set was not derived, as the files are not the ones listed.")
        return outcome
    manifest = outcome.manifest = read_manifest(path, files[MANIFEST])
    with empty_home() as scratch:
        outcome.differences += load_sources(manifest, files)
        with market_of_pack(manifest) as market:
            _derive_and_compare(outcome, manifest, files, market)
        if target and outcome.result and outcome.result.status != "missing":
            store([outcome.result])
            outcome.home = _copied(scratch, target)
    return outcome


def _derive_and_compare(
    outcome: Verification, manifest: Manifest, files: Files, market: Market
) -> None:
    try:
        method = packed_method(manifest, files)
        derived = replace(derive_set(method, manifest.year, market), as_of=None)
    except InputError as error:
        outcome.differences.append(
            Mismatch("method", f"it cannot be used: {str(error).rstrip('.')}")
        )
        return
    outcome.result = derived
    outcome.differences += compare_figures(files, derived)
    outcome.differences += compare_identity(files, manifest, derived)
    is_this_release = manifest.regwacc_version == installed_version("regwacc")
    if not is_this_release or manifest.report_layout != REPORT_LAYOUT:
        outcome.notes.append(
            f"The reports are checked by their hashes alone, as regwacc {manifest.regwacc_version} "
            "wrote them in its own layout. Rely on the figures that are derived here."
        )
    elif not outcome.differences:
        outcome.differences += compare_reports(files, derived, market)
    if name := _altered_shipped_method(derived, market):
        problem = f"it is not the {name} that ships with this regwacc, which gives other figures"
        if is_this_release and method.files:
            outcome.differences.append(Mismatch(f"method/{name}.toml", problem))
        else:
            outcome.notes.append(f"Warning: The pack's method is {problem.removeprefix('it is ')}.")
        if method.name in shipped():  # so that a new home does not take it for the shipped one
            outcome.result = replace(derived, method=replace(method, name=f"{method.name}-own"))
    outcome.notes += _limits(manifest, derived)


def _altered_shipped_method(derived: ParameterSet, market: Market) -> str:
    """Return the name of a shipped method whose copy in the pack gives other figures, if any."""
    method, own = derived.method, [f for f in derived.method.files if not f.is_shipped]
    name = Path(method.files[len(own)].name).stem if method.extends_shipped() else method.name
    if name not in shipped():
        return ""
    try:
        ours: Method = from_files(method.name, [*own, *load_method(name).files])
        return "" if derive_set(ours, derived.year, market).records() == derived.records() else name
    except InputError:
        return name


def _limits(manifest: Manifest, derived: ParameterSet) -> Iterator[str]:
    """Say what the check cannot show."""
    imported = dict.fromkeys(load.path for load in manifest.loads if "://" not in load.origin)
    if imported:
        yield (
            "The sender imported these, and did not download them with regwacc: "
            f"{', '.join(imported)}."
        )
    if manifest.loads:
        yield (
            "The figures were compared with the pack's source files, and not with the publishers'."
        )
    if manifest.state == "approved":
        reference = f", under the reference {manifest.reference}" if manifest.reference else ""
        yield (
            f"The pack says that {manifest.approved_by} approved the set{reference}. That cannot "
            "be checked here."
        )
    if derived.is_in_force():
        yield from (str(n.text) for n in derived.remarks if n.kind is Kind.IN_FORCE_BY_OWN_FILE)
    elif is_published_by_approval(manifest, derived):
        yield "By its method's file alone, without that approval, the set is not a rate in force."
    else:
        yield "The set is not a regulator's rate in force."
    yield "The reports' charts, wording and market comparison are checked by their hashes alone."


def _copied(scratch: Path, target: Path) -> Path:
    try:
        return shutil.copytree(scratch, target, dirs_exist_ok=True)
    except OSError as error:
        raise WarehouseError(f"{target}: the new home cannot be written: {error}.") from error
