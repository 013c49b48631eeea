"""Store a study's mean asset beta as a user's own figure, for the January after its window."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from regwacc.errors import InputError
from regwacc.figures.periods import Period
from regwacc.intake.importing import take_in
from regwacc.intake.load import load
from regwacc.intake.locking import home_lock
from regwacc.intake.progress import Progress
from regwacc.market.known import last_entry, open_market
from regwacc.sets.storing import describe_moves, moves
from warehouse import archive


class MeanBeta(NamedTuple):
    """A group's mean asset beta, with how it was estimated."""

    value: float
    period: Period
    tax_pct: float  # the mean of the rates that it was unlevered with
    debt_beta: float
    description: str
    warnings: Sequence[str]
    files: Sequence[tuple[str, bytes]]  # each one's name and content


def store_mean(beta: MeanBeta, series: str, progress: Progress) -> str:
    """Archive a beta's files and load it into a series. Return a message about it."""
    if not re.fullmatch(r"\w[\w.-]*", series):
        raise InputError(f'"{series}": a series\' name takes letters, digits, dots and hyphens.')
    period = beta.period
    with home_lock(progress=progress):
        replaced = _replacement_notes(series.lower(), period)
        kept = [archive.keep(body, name, evidence=True) for name, body in beta.files]
        hashes = ", ".join(f"{receipt.origin} {receipt.sha256}" for receipt in kept)
        row = {
            "series": series,
            "period": period,
            "value": f"{beta.value:.10f}",
            "source": f"{beta.description}. Files: {hashes}",
            "warning": " | ".join(f"{series.lower()} {period}: {w}" for w in beta.warnings),
            "unlevering_tax": f"{beta.tax_pct:.10f}",
            "unlevering_debt_beta": f"{beta.debt_beta:.10f}",
        }
        table = pd.DataFrame([row]).to_csv(index=False, lineterminator="\n")
        since = last_entry()
        (loaded,) = load([take_in(f"{series}.csv", table.encode())])
        with open_market() as market:
            moved = describe_moves(moves(market, since))
    stored = f"Stored {beta.value:.3f} as {series.lower()} for {period}."
    return "\n".join([stored, *replaced, *loaded.messages(), *moved, loaded.describe_load()])


def january_after(last: date, end: date | None) -> Period:
    """Return the January after the last price, so that no set gets data from after its window.

    Raise InputError if that is not the January after the `end` that the user asked for.
    """
    if end and end.year != last.year:
        raise InputError(
            f"Nothing is stored: --end {end} asks for the figure of January {end.year + 1}, but "
            f"the prices end on {last}, which would give that of January {last.year + 1}. Supply "
            f"later prices, or give an --end in {last.year}."
        )
    return Period.of(last.year + 1, 1)


def _replacement_notes(series: str, period: str) -> list[str]:
    with open_market() as market:
        earlier = market.own_or_bundled(series).get(period)
    if earlier is None or earlier.origin is None:
        return []
    source = earlier.origin.citation or earlier.origin.file
    return [f"It replaces {earlier.value:.3f}, which was: {source}"]
