"""The headings and unit words in `headings.toml`, and how a heading is matched against them."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

YES = {"yes", "y", "true", "1", "x", "jah", "kyllä", "ja", "oui", "sì", "sí", "si", "sim"}
NO = {"no", "n", "false", "0", "", "ei", "nein", "nee", "nej", "nei", "non", "não"}
INNER_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
WORD = re.compile(r"[^\W_]+")
SPELT_OUT = str.maketrans(
    {
        "%": " pct ",
        "€": " eur ",
        "$": " usd ",
        "£": " gbp ",
        "ß": "ss",
        "ł": "l",
        "ø": "o",
        "æ": "ae",
    }
)


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """Without case, accents or punctuation: `Käyttöikä (kk)` is kayttoika, kk."""
    parted = INNER_CAPITAL.sub(" ", heading)
    if "000" in parted:
        parted = re.sub(r"\b1[ ,.']000\b", "1000", re.sub(r"(?<=\D)(?=1? ?000)", " ", parted))
    letters = parted.lower().translate(SPELT_OUT)
    if not letters.isascii():
        apart = unicodedata.normalize("NFKD", letters)
        letters = "".join(c for c in apart if not unicodedata.combining(c))
    return tuple(WORD.findall(letters))


def key(heading: str) -> str:
    return "".join(words(heading))


@cache
def _sections() -> dict[str, dict[str, str]]:
    return tomllib.loads((Path(__file__).parent / "headings.toml").read_text("utf-8"))


@cache
def known(section: str) -> dict[str, tuple[str, int]]:
    """By each heading's key, what it names and its place in the order of preference."""
    found: dict[str, tuple[str, int]] = {}
    for name, headings in _sections().get(section, {}).items():
        for place, heading in enumerate(headings.split(",")):
            found.setdefault(key(heading), (name, place))
    return found


def meaning(section: str, heading: str) -> str:
    """What a whole heading names, or nothing."""
    return known(section).get(key(heading), ("", 0))[0]


def mentions(section: str, name: str, heading: str) -> bool:
    """Whether a word of the heading, or a few in a row, are listed under `name`."""
    own, listed = words(heading), known(section)
    phrases = ("".join(own[start : start + n]) for start in range(len(own)) for n in (1, 2, 3))
    return any(listed[phrase][0] == name for phrase in phrases if phrase in listed)
