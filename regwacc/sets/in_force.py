"""Whether a set is the rate in force, and where it differs from the regulator's printed figures.

The authority for a year is the first file, counted from the one that all others extend, that has a
decision or a published table for it. A sector's rate is in force if its WACC is calculated exactly
as the authority's is, and the data still give what the regulator printed.
"""

import contextlib
from collections.abc import Iterator
from functools import cache
from typing import Any

from msgspec.structs import replace

from regwacc.errors import InputError
from regwacc.figures.figure import Figure, plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Listing, Phrase, Prose, SectorName
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.sets.evaluation import Evaluation, rows_of
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.printed import Pair, printed_pairs

RATES = "wacc_pct", "applied_wacc_pct"


def assess(result: ParameterSet, market: Market) -> tuple[dict[str, bool], list[Note]]:
    """Return whether each sector that has an authority is in force, and notes on why not."""
    method, year, lineage = result.method, result.year, result.method.lineage()
    authorities = {
        sector: place
        for sector in method.sectors
        if (place := _authority(lineage, year, sector)) is not None
    }
    by_hand = {sector for sector in authorities if rests_on_what_if(result, sector)}
    if len(by_hand) == len(authorities) and not method.parent:
        return dict.fromkeys(authorities, False), [] if authorities else _unpublished(method, year)

    @cache
    def without_what_ifs(place: int) -> ParameterSet:
        if lineage[place] is method and not result.what_if:
            return result
        rows = []
        with contextlib.suppress(InputError):  # it fails on an input that this set replaces
            rows = rows_of(Evaluation(lineage[place], year, market, {}))
        return ParameterSet(lineage[place], year, rows)

    own = without_what_ifs(len(lineage) - 1)
    changed = [
        sector
        for sector, place in authorities.items()
        if lineage[place] is not method
        and _calculation(own, sector) != _calculation(without_what_ifs(place), sector)
    ]
    notes = _unpublished(method, year) if len(changed) == len(authorities) else []
    if changed and not notes:
        notes = [Kind.SECTORS_CHANGED.note(sectors=Listing(map(SectorName, changed)))]
    moved = [
        Phrase("{figure} is {ours}, for the printed {theirs}", **_figures(pair))
        for place in dict.fromkeys(authorities[s] for s in authorities if s not in changed)
        for pair, reason in _printed_differences(without_what_ifs(place), of_its_decision=True)
        if pair.id.endswith("/wacc_pct") and not reason
        if pair.sector in ("", *method.sectors) and pair.sector not in changed
    ]
    if moved:
        notes.append(Kind.NOT_AS_PUBLISHED.note(figures=Listing(moved, "; ")))
    excluded = {*by_hand, *changed, *(r.sector for r in result.rows if r.status == "missing")}
    in_force = {sector: not moved and sector not in excluded for sector in authorities}
    files = (lineage[place].files[:1] for s, place in authorities.items() if in_force[s])
    for name in dict.fromkeys(file.name for own in files for file in own if not file.is_shipped):
        notes.append(Kind.IN_FORCE_BY_OWN_FILE.note(year=year, file=Prose(name)))
    return in_force, notes


def _authority(lineage: list[Method], year: int, sector: str) -> int | None:
    return next((place for place, m in enumerate(lineage) if m.is_in_force(year, sector)), None)


def _unpublished(method: Method, year: int) -> list[Note]:
    if method.header.open:
        return []
    if decision := method.decision_for(year):
        return [Kind.DECISION_CHANGED.note(years=decision.span)]
    kind = Kind.NOT_DECIDED if method.header.decisions else Kind.NOT_PUBLISHED
    return [kind.note(year=year)]


def rests_on_what_if(result: ParameterSet, sector: str) -> bool:
    """Return whether a sector's WACC or applied WACC is calculated from a what-if."""
    rates = (row.figures[name] for row in result.sector(sector) for name in RATES)
    origins = (part.origin for rate in rates for part in rate.walk()) if result.what_if else ()
    return any(origin and origin.publisher == "what-if" for origin in origins)


def _calculation(result: ParameterSet, sector: str) -> object:
    """Return a sector's rates as bare arithmetic, which shows every key that they use."""

    @cache
    def arithmetic(figure: Figure) -> object:
        if figure.op == "=":
            return arithmetic(figure.parents[0])
        if figure.op:
            return figure.op, figure.places, tuple(map(arithmetic, figure.parents))
        return figure.value, figure.series, figure.period, figure.origin and figure.origin.sha256

    header, rows = result.method.header, [row for row in result.rows if row.sector == sector]
    rates = {tuple(arithmetic(row.figures[name]) for name in RATES) for row in rows}
    return header.country, header.currency, header.formula.basis, rates


def decided_rate_notes(result: ParameterSet) -> Iterator[Note]:
    """Yield a note for each rate that was decided and is not what the printed inputs give."""
    for row in result.decided_rows():
        rate, ours = row["applied_wacc_pct"], plain(row["wacc_pct"])
        yield Kind.DECIDED_RATE.note(sector=row.subject, rate=rate, ours=ours)


def known_difference_notes(result: ParameterSet) -> Iterator[Note]:
    """Yield a note for each known difference from the printed figures that appears in this set."""
    for pair, reason in [] if result.what_if else _printed_differences(result):
        if reason:
            yield Kind.UNLIKE_THE_PAPER.note(**_figures(pair), reason=Prose(reason))


def _printed_differences(
    result: ParameterSet, of_its_decision: bool = False
) -> Iterator[tuple[Pair, str]]:
    """Yield each printed figure that the set does not give, with its known reason if it has one.

    With `of_its_decision`, a set that reads no data is held to the tables of all of its decision's
    years, as it is the same in each.
    """
    header, years = result.method.header, [result.year]
    decision = result.method.decision_for(result.year)
    if of_its_decision and decision and not any(figure.series for figure in result.figures()):
        years = list(range(decision.years[0], decision.years[1] + 1))
    reasons = {(known.id, known.ours): known.reason for known in header.differences}
    tables = (p for p in header.printed if p.year in years and not p.change and result.rows)
    for column in (replace(p, values={name: x}) for p in tables for name, x in p.values.items()):
        with contextlib.suppress(InputError):  # `check` reports a faulty table
            for pair in printed_pairs(column, result):
                if (ours := pair.ours.value) is not None and ours != pair.theirs:
                    yield pair, reasons.get((pair.id, ours), "")


def _figures(pair: Pair) -> dict[str, Any]:
    return {"figure": pair.subject, "theirs": pair.theirs, "ours": pair.ours.value}
