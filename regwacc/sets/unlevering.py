"""Warn where an own asset beta was unlevered in another way than the set relevers it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import listed
from regwacc.market.known import OWN, Market
from regwacc.sets.parameter_set import ParameterSet

RECORDED = """
SELECT sha256, series, period, tax_pct > 0, debt_beta FROM unleverings JOIN loads USING (load_id)
"""


class Leverage(NamedTuple):
    """A way to go between an equity beta and an asset beta."""

    with_tax: bool
    debt_beta: float

    def __str__(self) -> str:
        tax = "with tax" if self.with_tax else "without tax"
        return f"{tax} and with a debt beta of {self.debt_beta:g}"


def unlevering_warnings(result: ParameterSet, market: Market) -> Iterator[Note]:
    """Yield a warning for each series of own betas whose unlevering differs from the set's."""
    periods: dict[tuple[str, Leverage, Leverage], set[str]] = defaultdict(set)
    for row in result.rows:
        if "asset_beta" not in row.inputs or row.inputs.keys() & {
            "equity_beta",
            "cost_of_equity_pct",
        }:
            continue
        with_tax = result.method.header.formula.relever == "with_tax" and bool(row.get("tax_pct"))
        ours = Leverage(with_tax, float(row.get("debt_beta") or 0))
        for figure in row.inputs["asset_beta"].walk():
            if (theirs := _recorded(figure, market)) and theirs != ours:
                periods[figure.series, theirs, ours].add(figure.period)
    for (series, theirs, ours), found in periods.items():
        yield Kind.UNLEVERED_OTHERWISE.note(
            name=series, periods=listed(sorted(found)), theirs=str(theirs), ours=str(ours)
        )


def _recorded(figure: Figure, market: Market) -> Leverage | None:
    if not (figure.origin and figure.origin.publisher == OWN and market.connection):
        return None
    if "unleverings" not in market.cache:
        rows = market.connection.execute(RECORDED).fetchall()
        market.cache["unleverings"] = {row[:3]: Leverage(*row[3:]) for row in rows}
    known: dict[tuple[str, ...], Leverage] = market.cache["unleverings"]
    return known.get((figure.origin.sha256, figure.series, figure.period))
