"""The chart of rolling betas."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from regwacc.errors import InputError
from regwacc.evidence.beta_study import BetaStudy
from regwacc.evidence.betas import rolling
from regwacc.report.drawing import channel, colours, layer, png, svg
from warehouse.files import write_whole


def write_beta_chart(path: str | Path, study: BetaStudy, years: float = 2) -> None:
    """Write a chart of each share's rolling equity beta.

    Args:
        path: The file to write. Its extension, .png, .svg or .html, chooses the format.
        study: The result of `estimate_betas`.
        years: The length of the rolling window behind each point, in years. The default is 2.

    Raises:
        InputError: If the extension is unknown, or the window is too short or longer than the
            prices.
        WarehouseError: If the file cannot be written.
    """
    lines = [
        rolling(share, study.index, study.window, years, exchange)
        for share, exchange in zip(study.shares, study.exchanges, strict=True)
    ]
    write_whole(Path(path), rolling_chart(lines, years, Path(path).suffix))


def rolling_chart(betas: Sequence[pd.Series], years: float, ending: str) -> bytes:
    rows = [
        {"name": series.name, "day": f"{day:%Y-%m-%d}", "beta": float(beta)}
        for series in betas
        for day, beta in series.items()
    ]
    encoding = {
        "x": channel("day", "temporal", scale={"type": "utc"}),
        "y": channel("beta", "quantitative", f"Equity beta over the {years:g} years before"),
        "color": colours("name", [str(series.name) for series in betas]),
    }
    drawn = [layer(rows, "line", encoding, strokeWidth=1.6)]
    if ending.lower() == ".png":
        return png(drawn, 280)
    if ending.lower() == ".svg":
        return svg(drawn, 280).encode()
    if ending.lower() == ".html":
        head = '<!doctype html><meta charset="utf-8"><title>Rolling betas</title>'
        return (head + svg(drawn, 280)).encode()
    raise InputError(f'A chart is a .png, .svg or .html file, not "{ending}".')
