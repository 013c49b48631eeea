"""The note on which of the user's own figures a set uses, and what they replaced."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from regwacc.figures.figure import Figure, plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Listing, Phrase, listed
from regwacc.market.known import OWN, Market

NAMED_IN_FULL, MOST_NAMED = 3, 8


def rests_on(figures: Sequence[Figure], market: Market) -> list[Note]:
    """Return a note that names the user's own figures among these, or no note if there are none."""
    by_series: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.origin and figure.origin.publisher == OWN and figure.series:
            by_series[figure.series].append(figure)
    descriptions: list[str] = []
    by_files: dict[str, list[str]] = defaultdict(list)
    for series, own in sorted(by_series.items()):
        if displaced := _displaced(series, own, market):
            text = "{figures}, in place of the bundled {displaced}"
            descriptions.append(Phrase(text, figures=_describe(series, own), displaced=displaced))
        else:
            by_files[_files(own)].append(series)
    for files, names in by_files.items():
        if len(names) <= NAMED_IN_FULL:
            descriptions += [_describe(name, by_series[name]) for name in names]
        else:
            descriptions.append(_describe_many(names, by_series, files))
    return [Kind.OWN_FIGURES.note(figures=Listing(descriptions, "; "))] if descriptions else []


def _files(own: list[Figure]) -> str:
    return listed(dict.fromkeys(figure.origin.file for figure in own if figure.origin))


def _describe(series: str, own: list[Figure]) -> Phrase:
    own = sorted(own, key=lambda figure: figure.period)
    values: str = _with_periods(own)
    if len(own) > NAMED_IN_FULL:
        first, last = own[0].period, own[-1].period
        values = Phrase(
            "{count} figures for {first} to {last}", count=len(own), first=first, last=last
        )
    return Phrase(
        "{series}, {values} from {files}", series=series, values=values, files=_files(own)
    )


def _describe_many(names: list[str], by_series: dict[str, list[Figure]], files: str) -> Phrase:
    """Sum up the series of one file, such as the accounts of a peer group."""
    named = names if len(names) <= MOST_NAMED else [*names[:2], f"{len(names) - 2} more series"]
    return Phrase(
        "{count} figures of {names} from {files}",
        "{count} figures of {number} series from {files}",
        count=sum(len(by_series[name]) for name in names),
        names=listed(named),
        number=len(names),
        files=files,
    )


def _displaced(series: str, own: list[Figure], market: Market) -> str:
    """Describe the bundled figures that these take the place of, or return "" if there are none."""
    bundled = market.bundled(series)
    # A yield's own months displace the bundled average of their year.
    periods = {period for figure in own for period in (figure.when, figure.when.whole_year())}
    figures = [bundled[period] for period in sorted(periods) if period in bundled]
    return _with_periods(figures) if figures else ""


def _with_periods(figures: Iterable[Figure]) -> Listing:
    return Listing(
        Phrase("{value} for {period}", value=plain(figure.value), period=figure.period)
        for figure in figures
    )
