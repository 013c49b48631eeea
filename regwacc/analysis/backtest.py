"""Compare the outlook's projections, as made in past years, with the actual values."""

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
from regwacc.method.model import Method
from regwacc.method.references import follow, reach, start
from regwacc.sets.choosing import AsOf, MethodChoice, choose_method, moment

HORIZONS = range(1, 6)
YEARS_BACK = 20


@dataclass
class Backtest(Tabular):
    """The result of a backtest, with one row per projection date and horizon.

    Horizon 1 is the first year whose window of yields was incomplete on the projection date.
    """

    method: Method
    figure: str  # the input that is tested
    rows: Records

    def errors(self) -> Records:
        """Return the mean error and mean absolute error of each horizon, in basis points."""
        summary = []
        for horizon in HORIZONS:
            if errors := [row["error_bp"] for row in self.rows if row["horizon"] == horizon]:
                mean, size = (Decimal(sum(x)) / len(errors) for x in (errors, map(abs, errors)))
                summary.append(
                    {
                        "horizon": horizon,
                        "count": len(errors),
                        "mean_error_bp": round_half_up(mean, 1),
                        "mean_absolute_error_bp": round_half_up(size, 1),
                    }
                )
        return summary

    @property
    def notes(self) -> list[str]:
        notes: list[str] = [
            Phrase(
                "Each figure is a projection of {figure}, made on 1 January from the months before "
                "it, with the newest held constant. An error is the projection less the outcome.",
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


def backtest_outlook(method: MethodChoice | None = None, *, as_of: AsOf = None) -> Backtest:
    """Test how well the outlook would have projected the last twenty years.

    The figure tested is the risk-free rate if the method's rules derive it from a yield, and
    otherwise the yield behind it.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is the home's.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.

    Returns:
        A table with the projected value, the actual value and the error for each projection date
        and horizon. Its `errors()` summarises them by horizon.

    Raises:
        InputError: If the method or `as_of` is invalid.
        RegwaccError: If the method reads no yields, or the loaded yields do not go back far enough.
    """
    with open_market(moment(as_of)) as market:
        return backtest(choose_method(method, market), market)


def backtest(method: Method, market: Market) -> Backtest:
    """Backtest a method's market rules on an open market, ignoring its decisions."""
    header = msgspec.structs.replace(method.header, decisions=[], period_years=None)
    by_market = replace(method, header=header)
    yields = Yields(by_market)
    sector, name = _input_to_test(by_market, yields)
    incomplete = yields.first_open_year(Assumed(market))

    def value(year: int, known: Assumed, base_year: int) -> Decimal | None:
        return Projection(by_market, year, known, {}, base_year).input(sector, "point", name).value

    actuals = {
        y: value(y, Assumed(market), y) for y in range(incomplete - YEARS_BACK - 5, incomplete)
    }
    rows = []
    for made_in in range(incomplete - YEARS_BACK - 2, incomplete):
        known_then = Assumed(market, until=Period.of(made_in - 1, 12))
        try:
            first = yields.first_open_year(known_then)
            yields.assume(known_then, Decimal(0), first + len(HORIZONS))
        except NoOutlook:
            continue
        for horizon, year in zip(HORIZONS, range(first, incomplete), strict=False):
            projected, actual = value(year, known_then, first - 1), actuals.get(year)
            if projected is not None and actual is not None:
                row = {"made_on": date(made_in, 1, 1), "horizon": horizon, "year": year}
                rows.append(
                    row
                    | {"projected_pct": projected, "actual_pct": actual}
                    | {"error_bp": round_half_up(100 * (projected - actual), 1)}
                    | {
                        "known_share_pct": yields.known_share_pct(known_then, year),
                        "projection": True,
                    }
                )
    if not rows:
        raise NoOutlook("The loaded yields do not reach back far enough for a backtest.")
    return Backtest(method, name, rows)


def _input_to_test(method: Method, yields: Yields) -> tuple[str, str]:
    """Return the sector and the name of the input to test.

    That is the risk-free rate if the file's own rules derive all of it from a yield. If a decision
    adds a part to it, it is the yield itself.
    """
    if not yields.main:
        raise NoOutlook(f"{method.name} has no rule for yields, so there is nothing to backtest.")
    sector = yields.main.slot[0] or next(iter(method.sectors))
    uses = list(reach(method, [start(method, sector, "risk_free_pct")]))
    parts = (
        follow(method, use, name) for use in uses for name in method.rules[use.slot].references()
    )
    is_whole = all(parts) and yields.main.slot in {use.slot for use in uses}
    return sector, "risk_free_pct" if is_whole else yields.main.slot[1]
