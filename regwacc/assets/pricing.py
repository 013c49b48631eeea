"""From a register's file, or one asset's cost, to the charges and what they earn."""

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
from regwacc.method.file import DEFAULT, load_method
from regwacc.method.model import Method
from regwacc.sets.choosing import MethodChoice
from sources.accounts.register import read_register, read_yearly_revenue
from sources.limits import read_file
from sources.tables import units
from sources.tables.choices import Choices

Earned = dict[str, float | None]

MEASURES = {"npv": "NPV", "irr_pct": "IRR", "mirr_pct": "MIRR", "xnpv": "XNPV", "xirr_pct": "XIRR"}
LISTED = 20  # assets that are left out, in the notes


@dataclass
class AssetCharges(Tabular):
    """A row a year."""

    register: str  # the file's name
    schedule: Schedule
    earned: Earned
    notes: list[str]

    def records(self) -> Records:
        return _records(self.schedule.frame)

    def about(self) -> dict[str, Any]:
        left_out = self.schedule.left_out.to_dict("records")
        why = [
            f"Left out: {a['asset']} ({a['cost']:.2f}). {a['reason']}." for a in left_out[:LISTED]
        ]
        if len(left_out) > LISTED:
            why.append(f"And {len(left_out) - LISTED} more, listed in JSON and in the workbook.")
        notes = why + self.notes
        return {"base": self.schedule.base, **self.earned, "left_out": left_out, "notes": notes}


@dataclass
class AnnuityCharges(Tabular):
    """A row a year."""

    frame: pd.DataFrame
    earned: dict[str, Earned]  # by way of charging: annuity, ordinary, and perhaps switch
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
    method: MethodChoice = DEFAULT,
    bound: Literal["low", "high"] | None = None,
    base: Base | None = None,
    convention: Convention = "half-year",
    purchase_in_opening: bool = False,
    cutoff: tuple[int, float] | None = None,
    revenue: float | str | Path | None = None,
    invested: Invested = "start",
    columns: Sequence[tuple[str, str]] = (),
) -> AssetCharges:
    """Each year's base and charge. Without `wacc_pct`, at the sector's applied WACC of each year.

    `revenue` is each year's, or the file of a table by year.
    """
    one_of("bound", bound, [None, "low", "high"])
    one_of("base", base, [None, *get_args(Base)])
    one_of("convention", convention, get_args(Convention))
    one_of("invested", invested, get_args(Invested))
    within("wacc_pct", wacc_pct, -50, 100)
    path, choices = Path(register), Choices(columns)
    table, notes = read_register(path.name, read_file(path), choices)
    notes.insert(0, table.attrs["taken_as"])
    revenues: float | Mapping[int, float] | None
    if isinstance(revenue, str | Path):
        revenues, said = read_yearly_revenue(Path(revenue).name, read_file(Path(revenue)), choices)
        notes += said
    else:
        within("revenue", revenue, 0)
        revenues = revenue
    choices.check_all_used()
    chosen = load_method(method)
    found = schedule(
        table,
        _waccs(wacc_pct, sector, chosen, bound, notes),
        sector=sector,
        base=base,
        convention=convention,
        purchase_in_opening=purchase_in_opening,
        cutoff=Cutoff(*cutoff) if cutoff else None,
        revenue=revenues,
        estonian_rules=chosen.header.asset_rules == "estonia",
    )
    notes += _on_the_method(chosen, takes_its_wacc=wacc_pct is None)
    earned = earnings(found, invested)
    notes += [*found.notes, *_on_rates(earned, found.frame["wacc_pct"].tolist())]
    notes.append(
        "Charges come in monthly. NPV, IRR and MIRR take a purchase as paid at the "
        f"{invested} of its year; XNPV and XIRR on its date, or on 1 July. Disposals and what is "
        "left at the end count at their book value."
    )
    return AssetCharges(path.name, found, earned, notes)


def _waccs(
    wacc_pct: float | None,
    sector: str | None,
    method: Method,
    bound: str | None,
    notes: list[str],
) -> Waccs:
    """The figure given, or a function that finds each year's and adds its notes."""
    if not sector:
        if wacc_pct is None:
            raise InputError("Give --wacc, or --sector to take that sector's WACC.")
        return wacc_pct
    known = list(method.sectors) if wacc_pct is None else [*method.sectors, *families()]
    if sector not in known:
        hint = nearest(sector, dict.fromkeys(known))
        raise InputError(f'{method.name} has no sector "{sector}". {hint}')

    def by_year(years: list[int]) -> dict[int, float]:
        with open_market() as market:
            found, said = applied_waccs(method, sector, years, market, bound)
        notes.extend(said)
        return found

    return by_year if wacc_pct is None else wacc_pct


def _on_the_method(method: Method, takes_its_wacc: bool) -> list[str]:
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
    """The standard annuity beside the ordinary method, and what the owner earns by each.

    With `last_wacc_pct`, the WACC moves to that in even steps.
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
    for way, after in ordinary_years.items():
        flows = [-cost, *switch(frame, after)]
        value = round(npv(flows, rates), 8) + 0
        earned[way] = {"npv": value, "irr_pct": irr(flows), "mirr_pct": mirr(flows, rates)}
    notes = [
        "Charges come in at the year's end, and the ordinary return is on the opening value.",
        "The gain from a switch is the NPV of ordinary charges up to and in that year, and "
        "the annuity after it.",
        *dict.fromkeys(note for figures in earned.values() for note in _on_rates(figures, rates)),
    ]
    if doubt := units.doubt("growth_pct", growth_pct):
        notes.append(f"The growth is in per cent: {doubt.about(growth_pct)}.")
    return AnnuityCharges(frame, earned, notes)


def _records(frame: pd.DataFrame) -> Records:
    """Rounded far below a cent, to be rid of binary dust and of minus zero."""
    return list((frame.round(8) + 0).to_dict("records"))


def _on_rates(earned: Earned, waccs: list[float]) -> list[str]:
    notes = []
    if none := [MEASURES[name] for name, value in earned.items() if value is None]:
        notes.append(f"These cash flows have no rate of return: no {', '.join(none)}.")
    for wacc in dict.fromkeys(waccs):
        if doubt := units.doubt("wacc_pct", wacc):
            notes.append(f"The WACC is in per cent: {doubt.about(wacc)}.")
            break
    return notes
