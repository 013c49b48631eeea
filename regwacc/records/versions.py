"""Store a set on request, and list the stored versions."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from regwacc.arguments import several
from regwacc.errors import InputError
from regwacc.figures.notes import loss_warnings
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress, silent
from regwacc.market.known import Market, open_market
from regwacc.report.publishing import Outcome, publish
from regwacc.sets.changes import why_out_of_date
from regwacc.sets.choosing import MethodChoice, choose_method
from regwacc.sets.derivation import derive_set, year_range
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import find_version
from regwacc.sets.stored_names import current_method, naming_warnings
from regwacc.settings import home_methods
from warehouse.version_log import Stored

COLUMNS = (
    "method", "year", "version", "status", "state", "stored_at", "approved_by", "reference",
    "out_of_date", "why_out_of_date", "approved_at", "revoked_by", "revoked_at", "reason",
)  # fmt: skip


def store_sets(
    methods: Sequence[MethodChoice] = (),
    year: int | None = None,
    *,
    strict: bool = False,
    progress: Progress = silent,
) -> Outcome:
    """Derive and store a year's sets, and write their reports, with no Prefect and no network.

    If the year has an approved version, a set that differs is stored as a draft beside it. Other
    stored sets that the data has changed get a new version too, unless they are approved.

    Args:
        methods: Shipped names, paths or loaded methods. By default, the home's.
        year: The year in which the sets apply. By default it is this year for a method with
            decisions, and otherwise the newest whose windows have closed.
        strict: Store only final sets.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        The `sets`, each with the version that it is stored as, and in `failures` a message for each
        set that was not stored and each file that could not be written.

    Raises:
        InputError: If a method or the year is invalid.
        WarehouseError: If the home folder is busy or cannot be written.
    """
    from regwacc.intake.rebuilding import ensure_in_sync  # which loads pandas

    years = None if year is None else year_range(year, year)
    with open_market() as market:
        chosen = [choose_method(method, market) for method in several(methods) or home_methods()]
    distinct = list({(method.name, method.path): method for method in chosen}.values())
    with home_lock(progress=progress):
        ensure_in_sync(progress)
        outcome = publish(
            distinct, years, strict=strict, reports=True, on_request=True, progress=progress
        )
    outcome.failures += outcome.unstored()
    return outcome


@dataclass
class VersionList(Tabular):
    """A table with one row for each stored version."""

    rows: Records
    notes: list[str]

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return COLUMNS

    def about(self) -> dict[str, Any]:
        return {"notes": self.notes}


def list_sets(methods: Sequence[MethodChoice] = ()) -> VersionList:
    """List the stored versions, with their state and whether they are out of date.

    Args:
        methods: List only these, given as shipped names, paths, stored names or loaded methods. By
            default all are listed.

    Returns:
        A table with one row per version. A version is out of date if the current data and its
        method's file would give other figures.

    Raises:
        RegwaccError: If no set of one of the `methods` is stored.
        WarehouseError: If the warehouse is busy or cannot be read.
    """
    with open_market() as market:
        log = market.version_log
        names = {find_version(log, m, None, None).entry.method for m in several(methods)}
        wanted = [key for key in log.sets() if not names or key[0] in names]
        versions = [stored for key in wanted for stored in log.versions(*key)]
        notes = [*market.warnings(), *loss_warnings(log.losses)]
        for name in dict.fromkeys(name for name, _ in wanted):
            with contextlib.suppress(InputError):  # the rows say why a file cannot be read
                notes += naming_warnings(current_method(name, log), log)
        return VersionList(version_rows(versions, market), [n.for_terminal() for n in notes])


def version_rows(versions: Sequence[Stored], market: Market) -> Records:
    """Describe each version. While the warehouse lags, it is not known which are out of date."""

    @cache
    def current(name: str, year: int) -> ParameterSet:
        return derive_set(method(name), year, market)

    method, rows = cache(partial(current_method, log=market.version_log)), []
    for stored in versions:
        entry, approval, revocation = stored
        why = (
            ""
            if market.lags_behind
            else why_out_of_date(entry, partial(current, entry.method, entry.year))
        )
        values = (
            entry.method, entry.year, entry.version, entry.status, stored.state, entry.stored_at,
            approval and approval.by, (approval and approval.reference) or None,
            None if market.lags_behind else bool(why), str(why) or None, approval and approval.at,
            revocation and revocation.by, revocation and revocation.at,
            revocation and revocation.reason,
        )  # fmt: skip
        rows.append(dict(zip(COLUMNS, values, strict=True)))
    return rows
