"""The note on which of the user's own figures a set uses, and what they replaced."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from regwacc.figures.figure import Figure, plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Listing, Phrase, listed
from regwacc.market.known import OWN, Market

NAMED_IN_FULL = 3


def rests_on(figures: Sequence[Figure], market: Market) -> list[Note]:
    """Return a note that names the user's own figures among these, or no note if there are none."""
    by_series: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.origin and figure.origin.publisher == OWN and figure.series:
            by_series[figure.series].append(figure)
    descriptions = [_describe(series, own, market) for series, own in sorted(by_series.items())]
    return [Kind.OWN_FIGURES.note(figures=Listing(descriptions, "; "))] if descriptions else []


def _describe(series: str, own: list[Figure], market: Market) -> Phrase:
    own = sorted(own, key=lambda figure: figure.period)
    values: str = _with_periods(own)
    if len(own) > NAMED_IN_FULL:
        first, last = own[0].period, own[-1].period
        values = Phrase(
            "{count} figures for {first} to {last}", count=len(own), first=first, last=last
        )
    bundled = market.bundled(series)
    # A yield's own months displace the bundled average of their year.
    periods = dict.fromkeys(period for f in own for period in (f.when, f.when.whole_year()))
    displaced = Phrase("no other figure")
    if figures := [bundled[period] for period in periods if period in bundled]:
        displaced = Phrase("the bundled {figures}", figures=_with_periods(figures))
    return Phrase(
        "{series}, {values} from {files}, in place of {displaced}",
        series=series,
        values=values,
        files=listed(dict.fromkeys(figure.origin.file for figure in own if figure.origin)),
        displaced=displaced,
    )


def _with_periods(figures: Iterable[Figure]) -> Listing:
    return Listing(
        Phrase("{value} for {period}", value=plain(figure.value), period=figure.period)
        for figure in figures
    )
