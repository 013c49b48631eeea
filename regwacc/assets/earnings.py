"""Calculate what the owner of a schedule's assets earns when the charge is received monthly."""

import math
from collections import defaultdict
from datetime import date
from typing import Any, Literal

import numpy as np

from regwacc.assets.returns import MonthlyRate, irr, mirr, npv, xirr, year_end_value
from regwacc.assets.schedules import Schedule

Invested = Literal["start", "end"]


def _flows(schedule: Schedule, rate: MonthlyRate) -> Any:
    """Return the year-end cash flows other than purchases, starting the year before the schedule.

    The opening base is paid for at the start. Disposals, the final closing value and working
    capital are recovered at book value.
    """
    frame = schedule.frame
    received = year_end_value(frame["charge"], frame["wacc_pct"], np.array(schedule.months), rate)
    initial = frame["opening"].iloc[0]
    if schedule.purchase_in_opening:
        initial -= frame["investment"].iloc[0]
    flows = np.array([-initial, *(received + frame["disposals"])])
    flows[-1] += frame["closing"].iloc[-1]
    return flows - np.diff([0, *frame["working_capital"], 0])


def yearly_flows(
    schedule: Schedule, invested: Invested = "start", rate: MonthlyRate = "compound"
) -> list[float]:
    """Return the owner's net cash flows from a schedule, one year apart.

    The opening base is paid for at the start. Disposals, the final closing value and working
    capital are recovered at book value.

    Args:
        schedule: The result of `schedule`.
        invested: Whether purchases are paid for at the `start` of their year (the default) or at
            its `end`.
        rate: The monthly rate at which charges are reinvested until the year's end: `compound` (the
            default) or `twelfth`. See `year_end_value`.

    Returns:
        The flows from time 0, with payments negative. With `invested="end"`, an initial flow of
        zero is dropped.
    """
    paid = schedule.frame["investment"].tolist()
    flows = (_flows(schedule, rate) - ([*paid, 0] if invested == "start" else [0, *paid])).tolist()
    return list(flows[1:] if invested == "end" and not flows[0] else flows)


def dated_flows(schedule: Schedule) -> dict[date, float]:
    """Return the owner's net cash flows from a schedule, by date.

    A purchase falls on its date, or on 1 July if only the year is known. All other flows fall on 31
    December.

    Args:
        schedule: The result of `schedule`.

    Returns:
        The non-zero flows in date order, with payments negative.
    """
    first = int(schedule.frame["year"].iloc[0])
    flows: dict[date, float] = defaultdict(float)
    for offset, amount in enumerate(_flows(schedule, "compound")):
        flows[date(first + offset - 1, 12, 31)] += amount
    for moment, cost in schedule.assets.groupby("acquired", sort=False)["cost"].sum().items():
        day = (
            date(moment.year, moment.month, moment.day)
            if isinstance(moment, date)
            else date(int(moment), 7, 1)
        )
        if day.year >= first:
            flows[day] -= cost
    return {day: float(amount) for day, amount in sorted(flows.items()) if amount}


def _xnpv(flows: dict[date, float], waccs: dict[int, float]) -> float:
    """Discount dated flows to the first one's date, using each calendar year's own WACC."""
    value, growth, before = 0.0, 0.0, min(flows, default=date.min)
    for day, amount in flows.items():
        for year in range(before.year, day.year + 1):
            days = (min(day, date(year, 12, 31)) - max(before, date(year - 1, 12, 31))).days
            growth += days / 365 * math.log1p(waccs[year] / 100) if days else 0
        value, before = value + amount / math.exp(growth), day
    return value


def earnings(schedule: Schedule, invested: Invested = "start") -> dict[str, float | None]:
    """Return the NPV and the rates of return that the owner earns from a schedule.

    Args:
        schedule: The result of `schedule`.
        invested: Whether the yearly flows pay for purchases at the `start` of their year (the
            default) or at its `end`.

    Returns:
        A dict with `npv`, `irr_pct` and `mirr_pct` from the yearly flows, and `xnpv` and `xirr_pct`
        from the dated flows. A rate is None if the flows have no such rate.
    """
    waccs = dict(zip(schedule.frame["year"], schedule.frame["wacc_pct"], strict=True))
    flows, dated = yearly_flows(schedule, invested), dated_flows(schedule)
    rates = list(waccs.values())[len(waccs) + 1 - len(flows) :]
    return {
        "npv": npv(flows, rates),
        "irr_pct": irr(flows),
        "mirr_pct": mirr(flows, rates),
        "xnpv": _xnpv(dated, waccs),
        "xirr_pct": xirr(list(dated), list(dated.values())) if dated else None,
    }
