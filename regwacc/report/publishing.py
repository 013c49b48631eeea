"""Deriving and storing the sets of a run, and writing their files into out/."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from regwacc.intake.progress import Progress, silent
from regwacc.market.known import Market, open_market
from regwacc.method.model import Method
from regwacc.report.rendering import RENDERED, render
from regwacc.report.tabular import to_csv, to_json
from regwacc.sets.derivation import derive_newest, derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored_names import stored_names
from regwacc.sets.storing import moves, store
from warehouse.errors import WarehouseError
from warehouse.files import make_folder, write_whole
from warehouse.home import home

NOT_STORED = "not stored"


class Derived(NamedTuple):
    result: ParameterSet
    stored: str  # the stored version in words, or NOT_STORED

    @property
    def is_stored(self) -> bool:
        return self.stored != NOT_STORED


@dataclass
class Outcome:
    sets: list[Derived] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def publish(
    methods: Sequence[Method],
    years: Sequence[int] | None,
    *,
    fall_back: bool = False,
    strict: bool = False,
    reports: bool = False,
    progress: Progress = silent,
) -> Outcome:
    """Derive and store each method's sets, and write their files.

    Without `years`, each method's default year is used. Stored sets that the current data changes
    are stored again as new versions.
    """
    with open_market() as market:
        asked = []
        for method in stored_names(methods, market.connection, progress):
            for year in years or [method.default_year(market.today)]:
                result = derive_set(method, year, market)
                # A method whose decisions have ended has no newest year but its last one.
                is_open = not years and bool(method.header.decisions)
                if (fall_back or is_open) and result.status == "missing":
                    result = _earlier(result, market, progress)
                asked.append(result)
                if years and len(years) > 1:
                    progress(f"{result.method.name} {year}: {result.status}")
        moved = moves(market)
    for move in moved:
        progress(f"Stored set {move.describe()}")
    asked_for = {_key(result) for result in asked}
    others = [move.result for move in moved if _key(move.result) not in asked_for]
    allowed = ("final",) if strict else ("final", "provisional")
    storable = [result for result in [*asked, *others] if result.status in allowed]
    outcome, stored_as = Outcome(), {}
    for result, (version, is_new) in zip(storable, store(storable), strict=True):
        stored_as[id(result)] = f"version {version}" if is_new else f"version {version}, unchanged"
        try:
            write_files(result, reports and _key(result) in asked_for)
        except WarehouseError as error:
            outcome.failures.append(str(error))
    outcome.sets = [Derived(result, stored_as.get(id(result), NOT_STORED)) for result in asked]
    return outcome


def _key(result: ParameterSet) -> tuple[str, int]:
    return result.method.name, result.year


def _earlier(missing: ParameterSet, market: Market, progress: Progress) -> ParameterSet:
    """Return the newest earlier set that can be derived, or the missing set if there is none."""
    earlier = derive_newest(missing.method, market, latest=missing.year)
    if earlier.status == "missing":
        return missing
    name = missing.method.name
    progress(f"Warning: {name} {missing.year} cannot be derived, so this is {earlier.year}.")
    progress("\n".join(f"  {note}" for note in missing.lacking()))
    return earlier


def folder(result: ParameterSet) -> Path:
    return home() / "out" / result.method.name / str(result.year)


def write_files(result: ParameterSet, reports: bool) -> None:
    """Write a set's CSV and JSON, and its reports if they are asked for or would be outdated."""
    target = folder(result)
    make_folder(target)
    parameters = to_json(result.records(), result.about()).encode()
    path = target / "parameters.json"
    same = path.is_file() and path.read_bytes() == parameters
    pages = [target / f"report{ending}" for ending in RENDERED]
    if reports or (not same and any(page.exists() for page in pages)):
        with open_market() as market:
            contents = [render(page.suffix, result, market) for page in pages]
        for page, content in zip(pages, contents, strict=True):
            write_whole(page, content)
    write_whole(target / "parameters.csv", to_csv(result.records()).encode())
    write_whole(path, parameters)  # last, so that a run killed before it does all of this again
