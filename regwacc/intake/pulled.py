"""Load what the publishers gave, and say how each one fared."""

from collections.abc import Iterator, Sequence

from regwacc.figures.wording import counted
from regwacc.intake.load import Loaded, load_all, unloaded
from regwacc.intake.progress import Progress, silent
from regwacc.intake.pull import Pull
from sources.feeds import NAMES
from sources.parsed import PassedOver
from warehouse.errors import WarehouseError
from warehouse.pulls import record_pull


def load_pulled(pulls: Sequence[Pull], progress: Progress = silent) -> list[str]:
    """Load the pulls, after what an earlier run left in the archive. Gives the failed sources."""
    fresh = [arrival for pull in pulls for arrival in pull.arrivals]
    try:
        left, messages = unloaded(besides=fresh)
        results, before = load_all(fresh, late=left)
    except WarehouseError as error:
        for pull in pulls:
            record_pull(pull.publisher, " ".join(pull.failures))
        kept = " The downloads are kept, and the next run loads them." if fresh else ""
        raise WarehouseError(f"{error}{kept}") from error
    late, pulled = results[: len(left)], results[len(left) :]
    lines = [f"Warning: {x}" for x in [*before, *messages, *(r.refused for r in late)] if x]
    if late:
        lines += _report("Archive", late, [], "kept by an earlier run")
    failed = []
    for pull in pulls:
        own = [r for r in pulled if r.arrival.receipt.feed.startswith(f"{pull.publisher}/")]
        failures = pull.failures + [result.refused for result in own if result.refused]
        record_pull(pull.publisher, " ".join(failures))
        lines += _report(NAMES[pull.publisher], own, failures, "pulled")
        lines += [f"  Warning: {warning}" for warning in pull.warnings]
        if failures:
            failed.append(f"{NAMES[pull.publisher]} failed.")
    for line in lines:
        progress(line)
    return failed


def _report(name: str, results: Sequence[Loaded], failures: Sequence[str], how: str) -> list[str]:
    good = [result for result in results if not result.refused]
    new, revised = sum(r.comparison.new for r in good), sum(len(r.comparison.changes) for r in good)
    counts = f"{new:,} new values, {revised:,} revised" if new or revised else "nothing new"
    parts = [f"{counted(len(good), 'file')} {how}, {counts}"] if good else []
    parts += [f"FAILED: {failure}" for failure in failures]
    details = (line for result in good if not result.is_repeat for line in _details(result))
    return [f"{name:<10} {'; '.join(parts)}", *(f"  {line}" for line in details)]


def _details(result: Loaded) -> Iterator[str]:
    parsed = result.arrival.parsed
    if not result.stays_withdrawn:
        # A download holds other series and aggregates as a matter of course.
        yield from (note for note in parsed.notes if not isinstance(note, PassedOver))
        yield from (f"Warning: {warning}" for warning in result.warnings())
    # Likewise, back columns differ from their editions' own files.
    if result.comparison.changes or not parsed.back_editions:
        yield from result.messages()
