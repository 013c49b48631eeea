"""The chart of a peer group's rolling betas, from the returns in a set's tree."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from regwacc.analysis.peers import PeerTable
from regwacc.figures.returns import Returns
from regwacc.report.drawing import COLOURS, GREY, Chart, channel, colours, layer, svg

ROLLING_RETURNS = {"daily": 252, "weekly": 52, "monthly": 24}
FEWEST_RETURNS, MOST_POINTS = 12, 160


def rolling_betas(table: PeerTable) -> Chart | None:
    """Return the chart of each company's beta within the window, or None if that is too short."""
    every = [company.returns for company in table.companies if company.returns]
    if not every:
        return None
    frequency = every[0].frequency
    length = min(ROLLING_RETURNS[frequency], min(len(returns.days) for returns in every) // 2)
    if length < FEWEST_RETURNS:
        return None
    rows = [point for returns in every for point in _points(returns, length)]
    encoding = {
        "x": channel(
            "day",
            "temporal",
            scale={"type": "utc"},
            axis={"format": "%b %Y", "tickCount": 6, "grid": False},
        ),
        "y": channel("beta", "quantitative", "Equity beta"),
    }
    caption = f"Each point is the unadjusted slope over the {length} {frequency} returns up to it."
    if len(every) <= len(COLOURS):
        named = {"color": colours("name", [returns.share_name for returns in every])}
        drawn = layer(rows, "line", encoding | named, strokeWidth=1.5)
    else:
        apart = {"detail": {"field": "name"}}
        drawn = layer(rows, "line", encoding | apart, strokeWidth=0.8, color=GREY, opacity=0.6)
        caption += " Each line is a company."
    return Chart(
        f"Rolling equity betas of the group {table.label.subject}", caption, svg([drawn], 210)
    )


def _points(returns: Returns, length: int) -> list[dict[str, Any]]:
    """Return evenly spaced betas, counting back from the window's last."""
    step = -max(1, (len(returns.days) - length) // MOST_POINTS)
    x, y = (sliding_window_view(each, length)[::step] for each in (returns.index, returns.share))
    x = x - x.mean(axis=1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        betas = (x * y).sum(axis=1) / (x * x).sum(axis=1)
    return [
        {"name": returns.share_name, "day": day, "beta": round(float(beta), 4)}
        for day, beta in zip(returns.days[length - 1 :][::step], betas, strict=True)
        if np.isfinite(beta)
    ]
