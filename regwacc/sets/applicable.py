"""The set that applies for a method and year: the approved version, or else today's derivation."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from regwacc.figures.notes import NOT_IN_FORCE, Kind, Note
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.sets.changes import differences, summarise_changes, why_out_of_date
from regwacc.sets.derivation import Overrides, derive_set, newest_of, year_range
from regwacc.sets.in_force import rests_on_what_if
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import as_stored, beside_approved, revocation_note
from regwacc.sets.stored_names import method_of, naming_warnings, stored_name
from warehouse.home import now
from warehouse.version_log import Stored


def applicable_set(
    method: Method,
    year: int | None,
    market: Market,
    overrides: Overrides | None = None,
    current: bool = False,
) -> ParameterSet:
    """Return the set that applied at the market's time, by default for the newest year with one.

    A what-if on an approved version starts from that version's method and data. With `current`,
    the set is derived from the market's data even if a version is approved.
    """
    if year is None:
        of_year = partial(
            applicable_set, method, market=market, overrides=overrides, current=current
        )
        return newest_of(method, market, of_year)
    year_range(year, year)
    approved = approved_version(method, year, market)
    warnings = naming_warnings(method, market.version_log)
    if approved is None or current:
        result = derive_set(method, year, market, overrides)
        result.remarks[:0] = warnings
        return beside_approved(result, as_stored(approved, market)) if approved else result
    result = replace(from_approved(approved, market, overrides), as_of=market.as_of)
    warnings += market.warnings()
    derive = partial(derive_set, method, year, market)
    # While the warehouse lags, the data are not all there to compare with.
    if not market.lags_behind and (why := why_out_of_date(approved.entry, derive)):
        warnings.append(Kind.OUT_OF_DATE.note(version=approved.entry.version, why=why))
    result.remarks[1:1] = [note for note in warnings if note not in result.remarks]
    return result


def approved_version(method: Method, year: int, market: Market) -> Stored | None:
    """Return the version that was approved at the market's time, if there is one."""
    if not any(own_year == year for _, own_year in market.version_log_then.sets()):
        return None
    approved = market.version_log_then.approved(stored_name(method, market.version_log), year)
    # An open method that is filled in for another country or industry is another set.
    if (
        approved
        and method.header.open
        and method_of(approved.entry).header.open != method.header.open
    ):
        return None
    return approved


def from_approved(approved: Stored, market: Market, overrides: Overrides | None) -> ParameterSet:
    """Return an approved version's set, or a what-if on its method and data."""
    version, original = approved.entry, as_stored(approved, market)
    if not overrides:
        return original
    derive = partial(derive_set, original.method, version.year, market.data_of(version))
    result = replace(derive(overrides), as_of=None, data_of=version)
    result.remarks.insert(1, Kind.FROM_THE_APPROVED.note(version=version.version))
    if why := why_out_of_date(version, derive):
        result.remarks.insert(2, Kind.START_DIFFERS.note(version=version.version, why=why))
    kinds = {note.kind for note in original.remarks}
    result.remarks = [n for n in result.remarks if n.kind in kinds or n.kind not in NOT_IN_FORCE]
    result.in_force = {
        sector: is_in_force and not why and not rests_on_what_if(result, sector)
        for sector, is_in_force in (original.in_force or {}).items()
    }
    return result


def as_of_warnings(result: ParameterSet, market: Market, at: datetime) -> list[Note]:
    """Return the warnings for a set that is asked for as of a past time."""
    notes, connection = [], market.connection
    loads = connection.execute("SELECT min(known_at) FROM loads").fetchone() if connection else None
    first = loads and loads[0]
    if connection and (misdated := _misdated_loads(market, at)):
        notes.append(Kind.WRONG_CLOCK.note(loads=", ".join(map(str, misdated))))
    elif not result.data_of and not (first and first <= at):
        since = f"The first load is of {first:%Y-%m-%d %H:%M} UTC." if first else ""
        notes.append(Kind.NOTHING_LOADED_THEN.note(since=since))
    name = stored_name(result.method, market.version_log)
    notes += [
        revocation_note(stored.revocation)
        for stored in market.version_log.versions(name, result.year)
        if stored.revocation and stored.entry == result.data_of
    ]
    then = market.version_log_then.versions(name, result.year)
    if (
        then
        and not (result.what_if or result.data_of)
        and (changes := differences(then[-1].entry, result))
    ):
        note = Kind.STORED_ONE_DIFFERS.note(
            version=then[-1].entry.version,
            how=summarise_changes(changes),
            year=result.year,
            method=name,
        )
        notes.append(note)
    return notes


def _misdated_loads(market: Market, at: datetime) -> list[int]:
    """Return the loads whose dates do not show if they, or their withdrawal, had come by then."""
    assert market.connection
    rows = market.connection.execute(
        "SELECT DISTINCT load_id FROM journal_entries WHERE load_id IS NOT NULL "
        "AND entered_at > ? AND (entry <= ? OR entered_at > ?) ORDER BY 1",
        [at, market.entry, now()],
    )
    return [load_id for (load_id,) in rows.fetchall()]
