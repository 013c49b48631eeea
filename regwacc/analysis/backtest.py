"""What the outlook's rule would have said in past years, beside what came."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec

from regwacc.analysis.projection import NoOutlook, Projection, Yields
from regwacc.figures.figure import round_half_up
from regwacc.figures.periods import Period
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import InputName, Phrase
from regwacc.market.assumed import Assumed
from regwacc.market.known import Market, open_market
from regwacc.method.file import DEFAULT, load_method
from regwacc.method.model import Method
from regwacc.method.references import follow, reach, start
from regwacc.sets.choosing import AsOf, MethodChoice, moment

HORIZONS = range(1, 6)
YEARS_BACK = 20


@dataclass
class Backtest(Tabular):
    """A row a date and horizon. Horizon 1 is the first year whose window was not filled then."""

    method: Method
    figure: str  # the input that is tested
    rows: Records

    def errors(self) -> Records:
        """A row a horizon, in basis points."""
        found = []
        for horizon in HORIZONS:
            if errors := [row["error_bp"] for row in self.rows if row["horizon"] == horizon]:
                mean, size = (Decimal(sum(x)) / len(errors) for x in (errors, map(abs, errors)))
                found.append(
                    {
                        "horizon": horizon,
                        "count": len(errors),
                        "mean_error_bp": round_half_up(mean, 1),
                        "mean_absolute_error_bp": round_half_up(size, 1),
                    }
                )
        return found

    @property
    def notes(self) -> list[str]:
        notes: list[str] = [
            Phrase(
                "Each figure is a projection of {figure}, made on 1 January from the months before "
                "it, with the newest held still. An error is the projection less what came.",
                figure=InputName(self.figure),
            ),
            "One year ahead is the first year whose window was not filled on that day.",
            "The months are as they are known now, with any later revisions. The other inputs are "
            "not tested.",
        ]
        if self.method.header.decisions:
            notes.append("The market rule runs for every year, whatever was decided for it.")
        return notes

    def records(self) -> Records:
        return self.rows

    def about(self) -> dict[str, Any]:
        about = {"method": self.method.name, "projection": True, "figure": self.figure}
        return about | {"mean_errors": self.errors(), "notes": self.notes}


def backtest_outlook(method: MethodChoice = DEFAULT, *, as_of: AsOf = None) -> Backtest:
    """For the last twenty years. It tests the risk-free rate, or else the yield behind it."""
    with open_market(moment(as_of)) as market:
        return backtest(load_method(method), market)


def backtest(method: Method, market: Market) -> Backtest:
    header = msgspec.structs.replace(method.header, decisions=[], period_years=None)
    by_market = replace(method, header=header)
    yields = Yields(by_market)
    sector, name = _tested(by_market, yields)
    unfilled = yields.first_unfilled(Assumed(market))

    def value(year: int, known: Assumed, held: int) -> Decimal | None:
        return Projection(by_market, year, known, {}, held).input(sector, "point", name).value

    came = {y: value(y, Assumed(market), y) for y in range(unfilled - YEARS_BACK - 5, unfilled)}
    rows = []
    for made_in in range(unfilled - YEARS_BACK - 2, unfilled):
        then = Assumed(market, until=Period.of(made_in - 1, 12))
        try:
            first = yields.first_unfilled(then)
            yields.assume(then, Decimal(0), first + len(HORIZONS))
        except NoOutlook:
            continue
        for horizon, year in zip(HORIZONS, range(first, unfilled), strict=False):
            said, actual = value(year, then, first - 1), came.get(year)
            if said is not None and actual is not None:
                row = {"made_on": date(made_in, 1, 1), "horizon": horizon, "year": year}
                rows.append(
                    row
                    | {"projected_pct": said, "actual_pct": actual}
                    | {"error_bp": round_half_up(100 * (said - actual), 1)}
                    | {"known_share_pct": yields.known_share_pct(then, year), "projection": True}
                )
    if not rows:
        raise NoOutlook("The loaded yields do not reach back far enough for a backtest.")
    return Backtest(method, name, rows)


def _tested(method: Method, yields: Yields) -> tuple[str, str]:
    """Rf where the file's own rules give it from a yield; not where a decision adds a part."""
    sector = yields.main.slot[0] or next(iter(method.sectors))
    uses = list(reach(method, [start(method, sector, "risk_free_pct")]))
    parts = (
        follow(method, use, name) for use in uses for name in method.rules[use.slot].references()
    )
    is_whole = all(parts) and yields.main.slot in {use.slot for use in uses}
    return sector, "risk_free_pct" if is_whole else yields.main.slot[1]
