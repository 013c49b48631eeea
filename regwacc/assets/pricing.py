"""Calculate the charges for a register file or a single asset, and what the owner earns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, cast, get_args

import numpy as np
import pandas as pd

from regwacc.arguments import one_of, several, within
from regwacc.assets.annuities import annuity, switch
from regwacc.assets.depreciation import Convention, Cutoff
from regwacc.assets.earnings import Invested, earnings
from regwacc.assets.returns import irr, mirr, npv
from regwacc.assets.schedules import Schedule, Waccs, schedule
from regwacc.assets.sectors import Base, families
from regwacc.assets.yearly_waccs import applied_waccs
from regwacc.errors import InputError, nearest
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import open_market
from regwacc.method.model import Method
from regwacc.sets.choosing import MethodChoice, choose_method
from regwacc.sets.derivation import Overrides
from sources.accounts.register import read_register, read_yearly_revenue
from sources.limits import read_file
from sources.tables import units
from sources.tables.choices import Choices

Earned = dict[str, float | None]

MEASURES = {"npv": "NPV", "irr_pct": "IRR", "mirr_pct": "MIRR", "xnpv": "XNPV", "xirr_pct": "XIRR"}
LISTED = 20  # the most excluded assets to list in the notes


@dataclass
class AssetCharges(Tabular):
    """The charges for an asset register, with one row per year, and what the owner earns."""

    register: str  # the file's name
    schedule: Schedule
    earned: Earned
    notes: list[str]

    def records(self) -> Records:
        return _records(self.schedule.frame)

    def about(self) -> dict[str, Any]:
        left_out = self.schedule.left_out.to_dict("records")
        lines = [
            f"Left out: {a['asset']} ({a['cost']:.2f}). {a['reason']}." for a in left_out[:LISTED]
        ]
        if len(left_out) > LISTED:
            lines.append(f"And {len(left_out) - LISTED} more, listed in JSON and in the workbook.")
        notes = lines + self.notes
        return {"base": self.schedule.base, **self.earned, "left_out": left_out, "notes": notes}


@dataclass
class AnnuityCharges(Tabular):
    """The annuity and ordinary charges for one asset, with one row per year."""

    frame: pd.DataFrame
    earned: dict[str, Earned]  # by charging method: annuity, ordinary and, if requested, switch
    notes: list[str]

    def records(self) -> Records:
        return _records(self.frame)

    def about(self) -> dict[str, Any]:
        return {"earnings": self.earned, "notes": self.notes}


def asset_charges(
    register: str | Path,
    wacc_pct: float | None = None,
    *,
    sector: str | None = None,
    method: MethodChoice | None = None,
    bound: Literal["low", "point", "high"] | None = None,
    base: Base | None = None,
    convention: Convention = "half-year",
    purchase_in_opening: bool = False,
    cutoff: tuple[int, float] | None = None,
    revenue: float | str | Path | None = None,
    invested: Invested = "start",
    columns: Sequence[tuple[str, str]] = (),
    overrides: Overrides | None = None,
) -> AssetCharges:
    """Calculate each year's regulated asset base and charge from an asset register.

    Args:
        register: The path of a CSV file or workbook with the columns `asset`, `cost`, `acquired` (a
            year or a date) and `life_years`, and optionally `disposed` and `category`.
        wacc_pct: The WACC for all years, in per cent. By default, the sector's applied WACC in each
            year.
        sector: The sector, which determines the WACC, the default base, working capital and the
            excluded categories of asset. Required without `wacc_pct`.
        method: A shipped method's name, the path of a method file, or a loaded method. It supplies
            the WACC and says whether Estonia's asset rules apply. The default is the home's.
        bound: Which end to use, `low` or `high`, if the method gives a range. By default, its
            point estimate.
        base: The value that earns the return: `opening`, `closing` or `average`. By default,
            `average` for electricity under Estonia's rules and otherwise `closing`.
        convention: How an asset's first and last years are depreciated: `half-year` (the default)
            or `daily`.
        purchase_in_opening: Count each purchase in the opening value of its year.
        cutoff: A year and a rate in per cent. Older assets enter at their residual value in that
            year, and lose that percentage of it each year.
        revenue: The revenue from which working capital is calculated: one amount for every year, or
            the path of a table of year and revenue. By default there is no working capital.
        invested: Whether NPV, IRR and MIRR treat purchases as paid at the `start` of their year
            (the default) or at its `end`.
        columns: Pairs of a column's standard name and its heading in the file (or its position,
            such as `#3`), for headings that are not recognised.
        overrides: What-if values for every year's set, by input name or `SECTOR.NAME`. They cannot
            be combined with `wacc_pct`.

    Returns:
        A table with one row per year. Its `earned` holds the owner's NPV and rates of return.

    Raises:
        InputError: If an argument is invalid, neither a WACC nor a sector is given, or no asset
            counts towards the base.
        RegwaccError: If the method gives the sector no WACC in any year.
        sources.errors.BadInput: If a file cannot be read.
    """
    one_of("bound", bound, [None, "low", "point", "high"])
    one_of("base", base, [None, *get_args(Base)])
    one_of("convention", convention, get_args(Convention))
    one_of("invested", invested, get_args(Invested))
    within("wacc_pct", wacc_pct, -50, 100)
    if overrides and wacc_pct is not None:
        raise InputError("--wacc replaces the method's WACC, so --set would have no effect.")
    path, choices = Path(register), Choices(columns)
    table, notes = read_register(path.name, read_file(path), choices)
    notes.insert(0, table.attrs["taken_as"])
    revenues: float | Mapping[int, float] | None
    if isinstance(revenue, str | Path):
        revenues, more = read_yearly_revenue(Path(revenue).name, read_file(Path(revenue)), choices)
        notes += more
    else:
        within("revenue", revenue, 0)
        revenues = revenue
    choices.check_all_used()
    with open_market() as market:
        chosen = choose_method(method, market)
    result = schedule(
        table,
        _waccs(wacc_pct, sector, chosen, bound, overrides, notes),
        sector=sector,
        base=base,
        convention=convention,
        purchase_in_opening=purchase_in_opening,
        cutoff=Cutoff(*cutoff) if cutoff else None,
        revenue=revenues,
        estonian_rules=chosen.header.asset_rules == "estonia",
    )
    notes += _method_notes(chosen, takes_its_wacc=wacc_pct is None)
    earned = earnings(result, invested)
    notes += [*result.notes, *_rate_notes(earned, result.frame["wacc_pct"].tolist())]
    notes.append(
        "Charges come in monthly. NPV, IRR and MIRR take a purchase as paid at the "
        f"{invested} of its year; XNPV and XIRR on its date, or on 1 July. Disposals and what is "
        "left at the end count at their book value."
    )
    return AssetCharges(path.name, result, earned, notes)


def _waccs(
    wacc_pct: float | None,
    sector: str | None,
    method: Method,
    bound: str | None,
    overrides: Overrides | None,
    notes: list[str],
) -> Waccs:
    """Return the given WACC, or a function that looks up each year's and appends to `notes`."""
    if not sector:
        if wacc_pct is None:
            raise InputError("Give --wacc, or --sector to take that sector's WACC.")
        return wacc_pct
    if wacc_pct is not None and sector not in (known := [*method.sectors, *families()]):
        hint = nearest(sector, dict.fromkeys(known))
        raise InputError(f'{method.name} has no sector "{sector}". {hint}')

    def by_year(years: list[int]) -> dict[int, float]:
        with open_market() as market:
            waccs, wacc_notes = applied_waccs(method, sector, years, market, bound, overrides)
        notes.extend(wacc_notes)
        return waccs

    return by_year if wacc_pct is None else wacc_pct


def _method_notes(method: Method, takes_its_wacc: bool) -> list[str]:
    header, notes = method.header, []
    if header.asset_rules == "estonia" and (method.path or header.country != "EE"):
        notes.append(
            f"What counts, the base and working capital follow Estonia's rules, also under "
            f'{method.name}. With asset_rules = "none" in its file, every asset counts.'
        )
    if takes_its_wacc and header.formula.wacc_terms == "real":
        notes.append(
            "Warning: The WACC is real, but this base is at historical cost. A real return goes "
            "with a base that is indexed to inflation, so these charges leave inflation unpaid."
        )
    return notes


def annuity_charges(
    cost: float,
    years: int,
    wacc_pct: float | Sequence[float],
    *,
    last_wacc_pct: float | None = None,
    growth_pct: float = 0,
    switch_after: int | None = None,
) -> AnnuityCharges:
    """Compare the standard annuity with the ordinary method, and what the owner earns from each.

    Args:
        cost: The asset's purchase cost.
        years: The asset's life in years.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.
        last_wacc_pct: The last year's WACC in per cent. If given, the WACC moves to it from a
            single `wacc_pct` in equal steps.
        growth_pct: The yearly growth of the replacement cost, in per cent. If it is not 0 (the
            default), the annuity is the reference price.
        switch_after: Also report the earnings from ordinary charges up to and including this year,
            followed by the annuity.

    Returns:
        A table with one row per year. Its `earned` holds the NPV, IRR and MIRR of each charging
        method.

    Raises:
        InputError: If a value is out of range, the number of WACCs is wrong, or `last_wacc_pct` is
            combined with several WACCs.
    """
    rates: list[float] = several(cast(Sequence[float], wacc_pct))
    for rate in *rates, last_wacc_pct:
        within("wacc_pct", rate, -50, 100)
    within("growth_pct", growth_pct, -50, 100)
    if last_wacc_pct is not None:
        if len(rates) > 1:
            raise InputError("--last-wacc goes with a single --wacc.")
        rates = np.linspace(rates[0], last_wacc_pct, years).tolist()
    frame = annuity(cost, years, rates, growth_pct)
    ordinary_years = {"annuity": 0, "ordinary": years}
    if switch_after is not None:
        ordinary_years["switch"] = switch_after
    earned: dict[str, Earned] = {}
    for name, after in ordinary_years.items():
        flows = [-cost, *switch(frame, after)]
        value = round(npv(flows, rates), 8) + 0
        earned[name] = {"npv": value, "irr_pct": irr(flows), "mirr_pct": mirr(flows, rates)}
    notes = [
        "Charges come in at the year's end, and the ordinary return is on the opening value.",
        "The gain from a switch is the NPV of ordinary charges up to and in that year, and "
        "the annuity after it.",
        *dict.fromkeys(note for figures in earned.values() for note in _rate_notes(figures, rates)),
    ]
    if doubt := units.doubt("growth_pct", growth_pct):
        notes.append(f"The growth is in per cent: {doubt.about(growth_pct)}.")
    return AnnuityCharges(frame, earned, notes)


def _records(frame: pd.DataFrame) -> Records:
    """Return the rows rounded to 8 decimals, to remove floating-point noise and negative zero."""
    return list((frame.round(8) + 0).to_dict("records"))


def _rate_notes(earned: Earned, waccs: list[float]) -> list[str]:
    notes = []
    if none := [MEASURES[name] for name, value in earned.items() if value is None]:
        notes.append(f"These cash flows have no rate of return: no {', '.join(none)}.")
    for wacc in dict.fromkeys(waccs):
        if doubt := units.doubt("wacc_pct", wacc):
            notes.append(f"The WACC is in per cent: {doubt.about(wacc)}.")
            break
    return notes
