"""Match headings against the known headings and unit words in `headings.toml`."""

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
    """Split a heading into words without case, accents or punctuation.

    For example, `Käyttöikä (kk)` becomes `("kayttoika", "kk")`.
    """
    spaced = INNER_CAPITAL.sub(" ", heading)
    if "000" in spaced:
        spaced = re.sub(r"\b1[ ,.']000\b", "1000", re.sub(r"(?<=\D)(?=1? ?000)", " ", spaced))
    letters = spaced.lower().translate(SPELT_OUT)
    if not letters.isascii():
        apart = unicodedata.normalize("NFKD", letters)
        letters = "".join(c for c in apart if not unicodedata.combining(c))
    return tuple(WORD.findall(letters))


def key(heading: str) -> str:
    """Return the normalised form by which a heading is looked up."""
    return "".join(words(heading))


@cache
def _sections() -> dict[str, dict[str, str]]:
    return tomllib.loads((Path(__file__).parent / "headings.toml").read_text("utf-8"))


@cache
def known(section: str) -> dict[str, tuple[str, int]]:
    """Map the key of each heading in a section to its meaning and its rank of preference."""
    by_key: dict[str, tuple[str, int]] = {}
    for name, headings in _sections().get(section, {}).items():
        for place, heading in enumerate(headings.split(",")):
            by_key.setdefault(key(heading), (name, place))
    return by_key


def meaning(section: str, heading: str) -> str:
    """Return the name under which a whole heading is listed in `section`, or ""."""
    return known(section).get(key(heading), ("", 0))[0]


def mentions(section: str, name: str, heading: str) -> bool:
    """Return whether a word or short phrase in the heading is listed under `name`."""
    parts, listed = words(heading), known(section)
    phrases = ("".join(parts[start : start + n]) for start in range(len(parts)) for n in (1, 2, 3))
    return any(listed[phrase][0] == name for phrase in phrases if phrase in listed)
