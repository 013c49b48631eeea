"""Files that the user brings, from their paths into the warehouse."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from regwacc.arguments import several
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.arrival import Arrival, parse_kept, refuse
from regwacc.intake.load import Loaded, load_all
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.intake.unused import describe_unusable
from regwacc.market.known import Market, open_market
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import MovedSet, moves
from sources.errors import BadInput
from sources.limits import read_file
from sources.tables.choices import Choices
from warehouse import archive
from warehouse.database import trial
from warehouse.history import JournalState


def take_in(
    name: str,
    body: bytes,
    edition: date | None = None,
    undated: date | None = None,
    choices: Choices | None = None,
) -> Arrival:
    """Keep and parse a user's file. BadInput if it is refused."""
    columns = tuple(choices.pairs) if choices else ()
    kept = archive.keep(body, name, edition=edition, undated=undated, columns=columns)
    receipt = _as_its_download(kept)
    try:
        return parse_kept(receipt, choices=choices)
    except BadInput as error:
        raise BadInput(refuse(receipt, error)) from error


def _as_its_download(receipt: archive.Receipt) -> archive.Receipt:
    """Importing a refused or withdrawn download is the user's word that it is right.

    It becomes its feed's new norm, and is dated as the download was.
    """
    downloads = [r for r in archive.receipts() if r.sha256 == receipt.sha256 and r.is_download]
    if not downloads:
        return receipt
    download = downloads[-1]
    if receipt.origin == receipt.sha256:  # the archive's own copy, whose name says nothing
        receipt = msgspec.structs.replace(receipt, origin=download.file.replace("/", "-"))
    if download.refused or receipt.sha256 in JournalState().withdrawn_files():
        undated = receipt.undated or download.undated
        receipt = msgspec.structs.replace(receipt, feed=download.feed, undated=undated)
    return receipt


@dataclass
class Imported(Tabular):
    """A row a file that was loaded."""

    loaded: list[Loaded]
    refusals: list[str]
    before: list[str]  # what had to be done first
    dry_run: bool
    unused: list[str] = field(default_factory=list)  # why no set can use a row
    moved: list[MovedSet] = field(default_factory=list)
    watched: list[ParameterSet] = field(default_factory=list)  # as they are afterwards

    def records(self) -> Records:
        return [
            {
                "file": result.arrival.receipt.file,
                "content": result.arrival.parsed.title,
                "new": result.comparison.new,
                "revised": len(result.comparison.changes),
                "unchanged": result.comparison.same + result.comparison.outranked,
                "load_id": None if self.dry_run else result.load_id,
            }
            for result in self.loaded
        ]

    def about(self) -> dict[str, Any]:
        moved = [move.describe() for move in self.moved]
        return {"refused": self.refusals, "dry_run": self.dry_run, "moved": moved}

    def messages(self) -> list[str]:
        """What each file was taken to be, the warnings, and what it changes."""
        lines = [f"Warning: {line}" for line in self.before]
        for result in self.loaded:
            parsed = result.arrival.parsed
            lines += [parsed.taken_as, *parsed.notes]
            lines += [f"Warning: {warning}" for warning in result.warnings()]
            lines += result.messages(self.dry_run)
        return lines + [f"Warning: {line}" for line in self.unused]


def import_data(
    paths: Sequence[str | Path],
    *,
    edition: date | None = None,
    dry_run: bool = False,
    columns: Sequence[tuple[str, str]] = (),
    watch: Sequence[ParameterSet] = (),
    progress: Progress = silent,
) -> Imported:
    """Load the publishers' files or own figures. One that is refused does not stop the others.

    A dry run does all the same in a scratch copy of the home folder. `columns` are pairs of a name
    and a heading, as `--column` takes them. The sets in `watch` are derived again afterwards.
    """
    with trial() if dry_run else home_lock(progress=progress):
        choices = Choices(columns)
        arrivals, refusals = take_all_in(list(map(Path, several(paths))), edition, choices)
        if not refusals:
            choices.check_all_used()
        results, before = load_all(arrivals) if arrivals else ([], [])
        refusals += [result.refused for result in results if result.refused]
        found = Imported([r for r in results if not r.refused], refusals, before, dry_run)
        if found.loaded:
            with open_market() as market:
                found.unused = [line for r in found.loaded for line in _unused(r.arrival, market)]
                found.moved = moves(market)
                found.watched = [derive_set(each.method, each.year, market) for each in watch]
    return found


def _unused(arrival: Arrival, market: Market) -> list[str]:
    if arrival.parsed.kind != "figures":
        return []
    frame = arrival.parsed.frame
    figures = zip(frame["series"], frame["period"], strict=True)
    return [f"{arrival.receipt.file}: {line}" for line in describe_unusable(figures, market)]


def take_all_in(
    paths: Sequence[Path], edition: date | None, choices: Choices | None = None
) -> tuple[list[Arrival], list[str]]:
    """Among several files, only those with no date take `edition`."""
    arrivals, refusals = [], []
    for path in paths:
        try:
            given, undated = (edition, None) if len(paths) == 1 else (None, edition)
            arrivals.append(take_in(path.name, read_file(path), given, undated, choices))
        except BadInput as error:
            refusals.append(str(error))
    for arrival in _dated_alike(arrivals) if edition else ():
        arrivals = [other for other in arrivals if other is not arrival]
        clash = BadInput(
            f"{arrival.receipt.file}: it has no date, and another of these files would also be "
            f"{arrival.parsed.title}. Import each with its own --edition."
        )
        refusals.append(refuse(arrival.receipt, clash))
    return arrivals, refusals


def _dated_alike(arrivals: Sequence[Arrival]) -> list[Arrival]:
    """Different workbooks that one --edition would make into revisions of each other."""
    undated = [a for a in arrivals if "edition" in a.parsed.frame and not a.parsed.issued]
    files = Counter(title for title, _ in {(a.parsed.title, a.receipt.sha256) for a in undated})
    return [arrival for arrival in undated if files[arrival.parsed.title] > 1]
