"""Derive a set again from the files of a pack alone, and compare it with what the pack says."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import msgspec

from regwacc.errors import InputError
from regwacc.figures.figure import EXACT, plain
from regwacc.figures.results import COLUMNS, FIELDS
from regwacc.intake.arrival import parse_kept
from regwacc.market.known import Market
from regwacc.method.file import LIMIT_BYTES, from_files, from_json, parse, shipped
from regwacc.method.model import Method, MethodFile
from regwacc.records.pack_format import (
    DEFINITION,
    FIGURES,
    MANIFEST,
    Files,
    Manifest,
    PackedFigure,
    sha256,
)
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import bound_suffix
from sources.errors import BadInput
from warehouse.archive.originals import Receipt, keep_with_receipt
from warehouse.database import reading
from warehouse.history import recording
from warehouse.home import other_home

UNREADABLE = ValueError, KeyError, TypeError, AttributeError, RecursionError, csv.Error


class Mismatch(NamedTuple):
    """One way in which a pack is not what it claims."""

    file: str
    problem: str
    figure: str | None = None
    in_pack: str | None = None
    derived: str | None = None

    @classmethod
    def of_figure(cls, file: str, figure: str, in_pack: object, derived: object) -> "Mismatch":
        """Describe a figure that is one thing in the pack and another when it is derived."""
        theirs, ours = ("nothing" if x in (None, "") else str(x) for x in (in_pack, derived))
        return cls(
            file, f"{figure} is {theirs} here, but comes out as {ours}", figure, theirs, ours
        )


@contextmanager
def empty_home() -> Iterator[Path]:
    """Work in a new home folder, which is deleted afterwards."""
    with (
        TemporaryDirectory(prefix="regwacc-", ignore_cleanup_errors=True) as folder,
        other_home(Path(folder)),
    ):
        yield Path(folder)


def load_sources(manifest: Manifest, files: Files) -> list[Mismatch]:
    """Read the pack's source files into the home, in their order, and return what was wrong."""
    faults, arrivals = [], []
    for load in manifest.loads:
        if (body := files.get(load.path)) is None:
            faults.append(Mismatch(load.path, f"{MANIFEST} lists it, but it is missing"))
            continue
        if sha256(body) != load.sha256:
            faults.append(Mismatch(load.path, f"it is not the file whose hash {MANIFEST} gives"))
        receipt = Receipt(
            sha256(body), load.origin, load.fetched_at, load.feed, load.edition, load.undated,
            journalled=True, columns=load.columns, series=load.series, frequency=load.frequency,
            prices=load.prices, currency=load.currency,
        )  # fmt: skip
        try:
            arrivals.append(parse_kept(keep_with_receipt(body, receipt)))
        except BadInput as error:
            faults.append(Mismatch(load.path, f"it cannot be read: {str(error).rstrip('.')}"))
    with recording() as history:
        for arrival in arrivals:
            history.load(arrival.receipt, arrival.reading())
    return faults


@contextmanager
def market_of_pack(manifest: Manifest) -> Iterator[Market]:
    """Yield all that is loaded, over the bundled figures known when the set was stored."""
    with reading() as connection:
        yield Market(connection, manifest.stored_at, entry=len(manifest.loads))


def packed_method(manifest: Manifest, files: Files) -> Method:
    """Build the method from the pack's own copies, and raise InputError if they are not one."""

    def text(path: str) -> str:
        if len(files.get(path, b"")) not in range(1, LIMIT_BYTES + 1):
            raise InputError(f"{path} is missing, empty or too large.")
        return files[path].decode(errors="replace")

    if not manifest.method_files:
        try:
            return replace(from_json(manifest.method, text(DEFINITION)), has_stored_name=True)
        except (msgspec.DecodeError, AttributeError, RecursionError) as error:
            raise InputError(f"{DEFINITION} is not a method: {error}.") from error
    chain: list[MethodFile] = []
    wanted: object = manifest.method
    for packed in manifest.method_files:
        if wanted is None:
            raise InputError(f"{chain[-1].name} extends nothing, but {MANIFEST} gives it a parent.")
        is_shipped = str(wanted) in shipped()
        name = f"{wanted}.toml" if is_shipped else packed.name
        chain.append(MethodFile(name, text(packed.path), is_shipped))
        wanted = parse(chain[-1]).get("extends")
    if wanted is not None:
        raise InputError(f"{chain[-1].name} extends {wanted}, which the pack does not hold.")
    return replace(from_files(manifest.method, chain), has_stored_name=True)


def named_figures(result: ParameterSet) -> list[PackedFigure]:
    """List every named figure of a set's tree, from the observations to the WACCs."""
    return [
        PackedFigure(str(f.label), None if f.value is None else f"{f.value:f}", f.status)
        for f in result.figures()
        if f.label
    ]


def compare_figures(files: Files, derived: ParameterSet) -> list[Mismatch]:
    """Compare the pack's parameters and its whole tree with a derived set."""
    faults = []
    for path, compare in (
        ("set/parameters.json", _compare_json),
        ("set/parameters.csv", _compare_csv),
        (FIGURES, _compare_tree),
    ):
        if path not in files:
            faults.append(Mismatch(path, "it is missing"))
            continue
        try:
            faults += [Mismatch.of_figure(path, *each) for each in compare(files[path], derived)]
        except (*UNREADABLE, ArithmeticError, msgspec.DecodeError) as error:
            faults.append(Mismatch(path, f"it cannot be read ({error})"))
    return faults


def is_published_by_approval(manifest: Manifest, derived: ParameterSet) -> bool:
    """Return whether the approval that the pack states would put the set in force."""
    return manifest.state == "approved" and not derived.method.extends_shipped()


def compare_identity(files: Files, manifest: Manifest, derived: ParameterSet) -> list[Mismatch]:
    """Compare what the parameters' files say of their set with the manifest and the method."""
    expected = {name: getattr(manifest, name) for name in ("method", "year", "version", "state")}
    expected["currency"] = derived.method.header.currency
    faults = []
    for path in "set/parameters.json", "set/parameters.csv":
        with suppress(*UNREADABLE, msgspec.DecodeError):  # which `compare_figures` reports
            is_csv, text = path.endswith(".csv"), files[path].decode()
            for row in csv.DictReader(io.StringIO(text)) if is_csv else [msgspec.json.decode(text)]:
                faults += [
                    Mismatch(path, f'it gives the {name} "{row.get(name)}", and not "{value}"')
                    for name, value in expected.items()
                    if str(row.get(name) or "").removeprefix("'") != str(value or "")
                ]
                may_be = derived.is_in_force(row.get("sector"))
                may_be |= is_published_by_approval(manifest, derived)
                if str(row.get("in_force")) == "True" and not may_be:
                    faults.append(
                        Mismatch(path, "it says that the set is in force, which it is not")
                    )
    listed = {load.path for load in manifest.loads}
    unused = (path for path in files if path.startswith("sources/") and path not in listed)
    faults += [Mismatch(path, f"{MANIFEST} does not list it, so it is not used") for path in unused]
    return list(dict.fromkeys(faults))


Differing = Iterator[tuple[str, object, object]]  # a figure, its value in the pack, and ours


def _compare_json(content: bytes, derived: ParameterSet) -> Differing:
    document, about = msgspec.json.decode(content), derived.about()
    for name in "status", "tax_basis", "terms":
        if document.get(name) != about[name]:
            yield name, document.get(name), about[name]
    yield from _compare_rows(document["rows"], derived.records())


def _compare_csv(content: bytes, derived: ParameterSet) -> Differing:
    yield from _compare_rows(csv.DictReader(io.StringIO(content.decode())), derived.records())


def _compare_rows(
    theirs: Iterable[Mapping[str, Any]], ours: Sequence[Mapping[str, Any]]
) -> Differing:
    """Compare the rows, except in fields that were added after the pack was made."""
    packed = list(theirs)
    if len(packed) != len(ours):
        yield "the number of rows", len(packed), len(ours)
    for their, our in zip(packed, ours, strict=False):
        row = our["sector"] + bound_suffix(our["bound"])
        for name in dict.fromkeys([*COLUMNS, *(name for name in FIELDS if name in their)]):
            value = our.get(name)
            if _number(their.get(name)) != _number(value):
                yield f"{row} {name}", their.get(name), value if value is None else plain(value, 15)
        for name in "sector", "bound", "status", "tax_basis", "terms":
            if str(their.get(name)).removeprefix("'") != our[name]:
                yield f"{row} {name}", their.get(name), our[name]


def _number(value: Any) -> float | None:
    return None if value in (None, "") else float(value)


def _compare_tree(content: bytes, derived: ParameterSet) -> Differing:
    """Two publishers' values for one month have one name, so each name has a list of values."""

    def by_name(figures: Iterable[PackedFigure]) -> dict[str, list[str]]:
        values = defaultdict(list)
        for each in figures:
            value = "missing" if each.value is None else _exact(each.value)
            values[each.figure].append(
                value if each.status != "provisional" else f"{value} (provisional)"
            )
        return values

    theirs = by_name(msgspec.json.decode(content, type=list[PackedFigure]))
    ours = by_name(named_figures(derived))
    for name in dict.fromkeys([*ours, *theirs]):
        if sorted(theirs[name]) != sorted(ours[name]):
            yield name, " and ".join(theirs[name]), " and ".join(ours[name])


def _exact(text: str) -> str:
    value = Decimal(text).normalize(EXACT)
    return f"{value:f}" if abs(value.adjusted()) < 60 else str(value)
