"""How a document prints a figure, and names its rule and its source."""

from collections.abc import Iterable
from decimal import Decimal

from regwacc.figures.figure import Figure, round_half_up
from regwacc.figures.results import TITLES
from regwacc.figures.wording import InputName, Label, Reader
from regwacc.report.annex.model import Value
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.what_ifs import BY_HAND

MOST_PLACES = 4
STATUSES = {"final": "all data complete", "provisional": "provisional", "missing": "data missing"}


def printed(figure: Figure, usual: int = MOST_PLACES) -> Decimal | None:
    """Return a figure as a document prints it, which never has more places than the figure has.

    A rounded figure keeps its places, and a constant or an observation is as it was written. Any
    other has up to four if that is exact, and else the `usual` number.
    """
    if figure.value is None:
        return None
    source = figure
    while source.op in ("=", "given"):
        source = source.parents[0]
    written = -int(figure.value.as_tuple().exponent)
    if source.op == "round" or (not source.op and written <= MOST_PLACES):
        return figure.value
    exact = -int(figure.value.normalize().as_tuple().exponent)
    fewest = usual if usual < MOST_PLACES else 2
    return round_half_up(figure.value, max(exact, fewest) if exact <= MOST_PLACES else usual)


def text_of(value: Decimal | None) -> str:
    """Write a number with a true minus sign."""
    return "missing" if value is None else f"{value:f}".replace("-", "−")


def value_of(figure: Figure | None, usual: int = MOST_PLACES, is_main: bool = False) -> Value:
    """Return a figure's cell, or a dash if there is no such figure."""
    if figure is None:
        return Value("–")
    return Value(text_of(printed(figure, usual)), is_main, figure.status == "provisional")


def name_of(figure: Figure) -> str:
    """Return the name of the method's input, helper or result that a figure is."""
    return figure.label.name if isinstance(figure.label, Label) else ""


def title_of(name: str, with_unit: bool = True) -> str:
    """Return the title of an input or a result, with its unit if that is per cent."""
    title = TITLES.get(name) or Reader().sentence(InputName(name))
    return f"{title}, %" if with_unit and name.endswith("_pct") else title


def behind_alias(figure: Figure) -> Figure:
    """Follow an input that is only another name for a figure of the method."""
    while figure.op == "=" and figure.parents[0].rule and not figure.cite:
        figure = figure.parents[0]
    return figure


def rule_of(figure: Figure, result: ParameterSet) -> str:
    """Return the rule that gives a figure, as a sentence."""
    text = result.reader.words(figure.rule)
    return full_stop(text[:1].upper() + text[1:])


def source_of(figure: Figure, result: ParameterSet) -> str:
    """Return the citation of a figure's rule, without the part that page one gives for all."""
    if figure.origin == BY_HAND:
        return result.source_of(figure)
    return figure.cite.removeprefix(f"{result.method.header.citation}, ")


def full_stop(text: str) -> str:
    """End a sentence, unless it is empty or has its end."""
    return text if not text or text.endswith((".", "?", "!")) else f"{text}."


def distinct(texts: Iterable[str]) -> list[str]:
    """Return each text that is not empty once, in order."""
    return list(dict.fromkeys(filter(None, texts)))
