"""Version 0.1's helpers for wording and notes, which the product no longer uses."""

import re
from typing import NamedTuple

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Note
from regwacc.figures.results import TITLES
from regwacc.figures.wording import CountryCode, InputName
from regwacc.figures.wording import spans as _spans
from regwacc.market.known import Market
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import moves

ADVICE = re.compile(r" (To supply it|`regwacc ).*")
NAME = re.compile(r"(?<![\w.-])(?:([\w-]+)\.)?([a-z]+_\w+)(?![\w-]|\.\w)")
COUNTRY = re.compile(r"\b[A-Z]{2}(?='s\b|[ ,.:)]|$)")


class Input(NamedTuple):
    title: str
    required: bool = False


def prose(text: str, result: ParameterSet) -> str:
    """Rewrite text for a report: spell out the method's inputs and countries, and drop commands."""
    method = result.method
    if text in method.header.notes:
        return text
    inputs = {*TITLES, *(name for _, name in method.rules)}
    countries = {method.header.country} | {
        str(getattr(rule, key, "")) for rule in method.rules.values() for key in ("country", "over")
    }
    countries |= {peer for rule in method.rules.values() for peer in getattr(rule, "peers", ())}

    def title(match: re.Match[str]) -> str:
        sector, name = match.groups()
        if name not in inputs or (sector and sector not in method.sectors):
            return match[0]
        label = result.reader.words(InputName(name))
        return f"{label} ({sector})" if sector else label

    def country(match: re.Match[str]) -> str:
        return result.reader.words(CountryCode(match[0])) if match[0] in countries else match[0]

    text = COUNTRY.sub(country, NAME.sub(title, ADVICE.sub("", text)))
    return text if "_" in text.split(" ")[0] else text[:1].upper() + text[1:]


def how_to_import(periods: str) -> str:
    return (
        "To supply it, run `regwacc import FILE` on a table with the columns series, period and "
        f"value, with the period {periods} and the series"
    )


def own_notes(figure: Figure) -> list[Note]:
    return figure.own_notes()


def moved_sets(market: Market) -> list[tuple[ParameterSet, str]]:
    return [(move.result, move.describe()) for move in moves(market)]


def spans(years: list[int]) -> str:
    return _spans(years, shortest=2)
