"""Look up a sector's WACC for each year of an asset schedule."""

from collections.abc import Sequence
from functools import cache

from regwacc.errors import InputError, RegwaccError, nearest
from regwacc.figures.figure import Figure
from regwacc.figures.notes import LESS_THAN_OFFICIAL, ON_WHAT_IFS, Kind
from regwacc.figures.wording import Phrase, spans
from regwacc.market.known import Market
from regwacc.method.model import Method
from regwacc.sets.applicable import applicable_set, approved_version
from regwacc.sets.derivation import FIRST_YEAR, LAST_YEAR, Overrides
from regwacc.sets.notes import under_method
from regwacc.sets.own_figures import rests_on
from regwacc.sets.parameter_set import ParameterSet


def applied_waccs(
    method: Method,
    sector: str,
    years: Sequence[int],
    market: Market,
    bound: str | None = None,
    overrides: Overrides | None = None,
) -> tuple[dict[int, float], list[str]]:
    """Return a sector's applied WACC in per cent by year, and notes on those rates.

    A year with no WACC takes that of the nearest year, or of the earlier of two equally near.
    """
    decided = [decision.years[1] for decision in method.header.decisions]
    stored = [
        year for _, year in market.version_log.sets() if approved_version(method, year, market)
    ]
    newest = max([method.newest_closed(market.today) + 1, *decided, *stored])

    @cache
    def set_of(year: int) -> ParameterSet:
        return applicable_set(method, year, market, overrides)

    @cache
    def wacc_of(year: int) -> Figure | None:
        if not FIRST_YEAR <= year <= min(newest, LAST_YEAR):
            return None
        if sector not in (sectors := set_of(year).method.sectors):
            which = f"The approved set of {method.name}" if set_of(year).stored else method.name
            raise InputError(
                f'{which} has no sector "{sector}" in {year}. {nearest(sector, sectors)}'
            )
        rows = set_of(year).sector(sector)
        if len(rows) == 2 and bound in (None, "", "point"):
            raise InputError(
                f"{method.name} gives a range; choose with --bound low or --bound high."
            )
        figure = rows[{"low": 0, "high": -1}.get(bound or "", len(rows) // 2)].figures[
            "applied_wacc_pct"
        ]
        return None if figure.value is None else figure

    waccs: dict[int, float] = {}
    borrowed: dict[int, list[int]] = {}
    used: dict[int, Figure] = {}
    provisional = []
    for year in years:
        by_distance = sorted(range(FIRST_YEAR, newest + 1), key=lambda other: abs(other - year))
        taken = next((other for other in by_distance if wacc_of(other)), None)
        if taken is None or (wacc_figure := wacc_of(taken)) is None:
            raise RegwaccError(f"{method.name} has no WACC for {sector} in any year. Give --wacc.")
        waccs[year], used[taken] = float(wacc_figure.value or 0), wacc_figure
        if wacc_figure.status != "final":
            provisional.append(year)
        if taken != year:
            borrowed.setdefault(taken, []).append(year)
    bases: dict[str, list[int]] = {}
    for year in used:
        bases.setdefault(set_of(year).method.header.formula.basis, []).append(year)
    notes = [f"The WACC is {method.name}'s applied WACC for {sector}: {' or '.join(bases)}."]
    if len(bases) > 1:
        each = "; ".join(f"{basis} in {spans(ys, 2)}" for basis, ys in bases.items())
        notes.append(f"Warning: The years' WACCs are not on one basis: {each}.")
    if bound in ("low", "high"):
        notes.append(f"Where the method gives a range, it is the {bound} end.")
    elif any(len(set_of(year).sector(sector)) > 1 for year in used):
        notes.append("Where the method gives a range, it is the point estimate.")
    if finer := {year: rate for year, rate in waccs.items() if round(rate, 2) != rate}:
        each = "; ".join(f"{rate:.6g} in {year}" for year, rate in list(finer.items())[:3])
        notes.append(f"The WACC counts with all its places, such as {each}.")
    notes += [
        f"No WACC for {spans(ys, 2)}: the nearest year's is taken, that of {y}."
        for y, ys in borrowed.items()
    ]
    if provisional:
        notes.append(
            Phrase(
                "The WACC of {years} is provisional; `regwacc show YEAR` says why.",
                "The WACC of {years} is provisional.",
                years=spans(provisional, 2),
            )
        )
    if unpublished := [
        year for year in years if wacc_of(year) and not set_of(year).is_in_force(sector)
    ]:
        notes.append(
            f"For {spans(unpublished, 2)} it is what the method gives, not a rate in force."
        )
    return waccs, notes + _cautions([(set_of(year), wacc) for year, wacc in used.items()], market)


def _cautions(used: list[tuple[ParameterSet, Figure]], market: Market) -> list[str]:
    """Return the notes that must accompany these WACCs.

    They cover what-ifs, the user's own figures, second-hand and inferred figures, and warnings.
    """
    messages = []
    for result, wacc in used:
        doubts = (
            n
            for n in result.remarks
            if n.warning or n.kind in (Kind.APPROVED, *LESS_THAN_OFFICIAL, *ON_WHAT_IFS)
        )
        notes = *rests_on(list(wacc.walk()), market), *doubts
        messages += [under_method(result.method.name, result, note) for note in notes]
    return list(dict.fromkeys(messages))
