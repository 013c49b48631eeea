"""Parse the unit that a heading states, such as months, thousands or basis points."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from sources.tables import vocabulary

Dimension = Literal["years", "amount", "per cent"]

# What a value in each unit is multiplied by.
FACTORS: dict[str, tuple[Dimension, Decimal]] = {
    "years": ("years", Decimal(1)),
    "months": ("years", Decimal(1) / 12),
    "days": ("years", Decimal(1) / 365),
    "thousands": ("amount", Decimal(10**3)),
    "millions": ("amount", Decimal(10**6)),
    "billions": ("amount", Decimal(10**9)),
    "per_cent": ("per cent", Decimal(1)),
    "basis_points": ("per cent", Decimal("0.01")),
    "fraction": ("per cent", Decimal(100)),
}
LONGEST_UNIT = 3  # words, as in "points de base"
SCALE_LETTERS = {"k": "thousands", "t": "thousands", "m": "millions"}  # as in TEUR and €m


class HeadingUnit(NamedTuple):
    """The units, the currency and the unrecognised words in a heading."""

    units: tuple[str, ...] = ()
    currency: str = ""
    unknown: tuple[str, ...] = ()  # words that are not a known unit

    def factor(self, dimension: Dimension) -> Decimal:
        """Return the factor that converts values to `dimension`.

        Raise ValueError with the reason if the units do not fit that dimension.
        """
        units = set(self.units)
        if dimension != "years":
            units.discard("years")  # per cent a year, revenue a year
        if any(FACTORS[unit][0] != dimension for unit in units) or (
            self.currency and dimension != "amount"
        ):
            wanted = "an amount" if dimension == "amount" else f"in {dimension}"
            raise ValueError(f"is in {self.in_words() or self.currency}, but must be {wanted}")
        if len(units) > 1:
            raise ValueError(f"states two units: {self.in_words()}")
        return FACTORS[units.pop()][1] if units else Decimal(1)

    def in_words(self) -> str:
        return " and ".join(dict.fromkeys(unit.replace("_", " ") for unit in self.units))


def unit_in(words: Sequence[str]) -> HeadingUnit:
    """Sort the words of a heading into units, a currency and unrecognised words."""
    units, unknown, currency = [], [], ""
    rest = [part for word in words for part in _split_scale(word)]
    while rest:
        length, unit = _unit_at_start(rest)
        if unit == "currency":
            currency = "eur" if rest[0].startswith("eur") else rest[0]
        elif unit in FACTORS:
            units.append(unit)
        elif not unit:
            unknown.append(rest[0])
        rest = rest[length:]
    return HeadingUnit(tuple(units), currency.upper(), tuple(unknown))


def _unit_at_start(words: Sequence[str]) -> tuple[int, str]:
    for length in range(min(LONGEST_UNIT, len(words)), 0, -1):
        if unit := vocabulary.meaning("units", "".join(words[:length])):
            return length, unit
    return 1, ""


def _split_scale(word: str) -> list[str]:
    """Split a scale from the currency it is attached to, as in TEUR."""
    if not vocabulary.meaning("units", word):
        for letter, currency in (word[:1], word[1:]), (word[-1:], word[:-1]):
            if letter in SCALE_LETTERS and vocabulary.meaning("units", currency) == "currency":
                return [SCALE_LETTERS[letter], currency]
    return [word]


def units_in_text(text: str) -> HeadingUnit:
    """Return the units in free text, where a word of one or two letters may mean anything."""
    words = vocabulary.words(text)
    beside_currency = [
        word
        for place, word in enumerate(words)
        if len(word) > 2
        or word in ("bp", "kk")
        or unit_in(words[max(place - 1, 0) : place + 2]).currency
    ]
    bracketed = vocabulary.words(" ".join(re.findall(r"[(\[](.*?)[)\]]", text)))
    return unit_in([*beside_currency, *bracketed])._replace(unknown=())


def scaled(value: float, factor: Decimal) -> float:
    """Multiply in decimal, so that 1.1 thousands is exactly 1100 and 60 months is 5 years."""
    if factor == 1 or value != value:
        return value
    return float(f"{Decimal(repr(value)) * factor:.15g}")
