"""What a run has to tell: its failures, its new figures, and the decisions that need a look."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from regwacc.errors import InputError
from regwacc.figures.figure import plain
from regwacc.figures.results import WACC
from regwacc.market.known import Market, open_market
from regwacc.method.decisions import APPLIED
from regwacc.method.model import Method
from regwacc.records.versions import version_rows
from regwacc.report.publishing import Outcome
from regwacc.sets.changes import differences, summarise_changes
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.stored import as_stored
from regwacc.sets.stored_names import current_method
from sources.catalogue.feeds import NAMES
from warehouse.pulls import pulls
from warehouse.version_log import Stored

MOST_NOTES = 3


class Finding(NamedTuple):
    """The state of one topic. With no headline, the topic is in order."""

    topic: str
    headline: str = ""
    details: str = ""
    is_failure: bool = False


def of_failure(run: str, problems: Sequence[str]) -> Finding:
    """Return the finding on a run as a whole, which `run` names."""
    if not problems:
        return Finding(run)
    advice = "Mend the cause and run it again. `regwacc status` shows the state of the data."
    return Finding(run, f"The {run} failed", "\n".join([*problems, advice]), is_failure=True)


def of_sources() -> Iterator[Finding]:
    """Yield each publisher's state after its last pull."""
    for source, name in NAMES.items():
        if failure := pulls(source).failure:
            advice = "The sets were derived without this. Refresh again later, or import the file."
            yield Finding(source, f"{name} failed", f"{failure}\n{advice}", is_failure=True)
        else:
            yield Finding(source)


def of_sets(outcome: Outcome) -> list[Finding]:
    """Return the findings on a run's new versions and methods, and on all approved sets."""
    with open_market() as market:
        log = market.version_log
        approved = [stored for key in log.sets() if (stored := log.approved(*key))]
        methods = {result.method.name: result.method for result, _ in outcome.sets}
        return [
            *(_of_version(log.versions(*key), market) for key in outcome.new_versions),
            *(_of_approved(stored, market) for stored in approved),
            *(_of_decisions(method, market.today.year) for method in methods.values()),
        ]


def problems_of(outcome: Outcome) -> list[str]:
    """Return a run's failures, with what each set that it could not store is lacking."""
    unstored = [derived.result for derived in outcome.sets if not derived.is_stored]
    reasons = [f"{r.method.name}: {note}" for r in unstored for note in r.lacking()[:MOST_NOTES]]
    return [*outcome.failures, *dict.fromkeys(reasons)] if outcome.failures else []


def _of_version(versions: Sequence[Stored], market: Market) -> Finding:
    result = as_stored(versions[-1], market)
    name, year, log = result.method.name, result.year, market.version_log
    topic, method = f"set {name} {year} {result.version}", f"--method {name}"
    if len(versions) > 1:
        if not (changes := differences(versions[-2].entry, result)):
            return Finding(topic)  # its figures are the same, from newer files
        before, headline = as_stored(versions[-2], market), f"{name} {year} has moved"
        since, numbers = f"version {before.version}", f"--stored {before.version} --stored last"
        lines = [f"Changed: {summarise_changes(changes)}."]
        review = f"diff {year} {year} {method} {numbers}"
    elif log.versions(name, year - 1):
        before, headline = (
            as_stored(log.applicable(name, year - 1), market),
            f"{name} {year} is new",
        )
        since, lines, review = str(year - 1), [], f"diff {year - 1} {year} {method}"
    else:
        before, headline = None, f"{name} {year} is new"
        since, lines, review = "", [], f"show {year} {method}"
    cautions = [result.worded(note) for note in result.remarks if note.is_caution]
    details = [
        f"Version {result.version} is a draft, and is {result.status}. The WACC is "
        f"{result.method.header.formula.basis}:",
        *(f"  {_rate(result, row, before, since)}" for row in result.rows),
        *lines,
        *cautions[:MOST_NOTES],
        f"Review it with `regwacc {review}`. "
        + (
            f"To approve it, run `regwacc approve {year} {method} --by NAME`."
            if result.status == "final"
            else f"`regwacc status --year {year} {method}` lists the data that it lacks."
        ),
    ]
    return Finding(topic, headline, "\n".join(details))


def _rate(result: ParameterSet, row: Row, before: ParameterSet | None, since: str) -> str:
    """Give a row's WACC and its change, and the same for the applied WACC if that is another."""
    old = next((old for old in before.rows if old.subject == row.subject), None) if before else None

    def with_change(name: str) -> str:
        if (now := row[name]) is None:
            return "no WACC"
        text = f"{plain(now) if name == APPLIED else result.shown(row, name)} %"
        if before and old and (was := old[name]) is not None:
            shown = plain(was) if name == APPLIED else before.shown(old, name)
            text += f", {round(float(100 * (now - was)), 2):+g} bp from {shown} % in {since}"
        return text

    differs = any(each and each[APPLIED] != each[WACC] for each in (row, old))
    applied = f"; the applied WACC is {with_change(APPLIED)}" if differs else ""
    return f"{result.title_of(row)}: {with_change(WACC)}{applied}"


def _of_approved(stored: Stored, market: Market) -> Finding:
    name, year, version = stored.entry.method, stored.entry.year, stored.entry.version
    [row] = version_rows([stored], market)
    if not row["out_of_date"]:
        return Finding(f"approved {name} {year}")
    details = [f"Version {version} stays as it is, but today {row['why_out_of_date']}."]
    with suppress(InputError):  # the line above says why it cannot be derived
        now = derive_set(current_method(name, market.version_log), year, market)
        approved = as_stored(stored, market)
        details += [f"  {_rate(now, each, approved, f'version {version}')}" for each in now.rows]
    details.append(
        f"See why with `regwacc diff {year} {year} --method {name} --stored {version} --current`. "
        "To replace it, revoke it, and then store and approve a new version."
    )
    headline = f"The approved {name} {year} is out of date"
    return Finding(f"approved {name} {year}", headline, "\n".join(details))


def _of_decisions(method: Method, this_year: int) -> Finding:
    topic = f"decisions {method.name}"
    last = max((decision.years[1] for decision in method.header.decisions), default=None)
    if last is None or this_year < last:
        return Finding(topic)
    return Finding(
        topic,
        f"The decisions of {method.name} {'end' if this_year == last else 'ended'} with {last}",
        f"No rate from {last + 1} on is a decided one. When the regulator has decided, add that "
        "decision in a method file that extends this one.",
    )
