"""Look up a publisher's series by its name or by its key.

A series outside the catalogue, which a method declares, is named by its publisher and its key, as
in `ecb.FM/M.U2.EUR.4F.MM.EONIA.HSTA`.
"""

import re
from typing import NamedTuple

from sources.catalogue.series import EURO_AREA, FAMILIES, PUBLISHERS, Family

# A flow and a key, and nothing that could lead a request to another address.
KEY = r"^[A-Za-z]\w*(\.\w+)*(,[\w@]+(,[\d.]*)?)?/(?!\.*\Z)[\w.+-]{1,300}\Z"


class Entry(NamedTuple):
    """One series of the catalogue."""

    family: Family
    code: str  # in capitals; empty if the family is a single series


def publisher_of(name: str) -> str:
    """Return the publisher that a series' name starts with, or "" for the user's own series."""
    first, point, _ = name.partition(".")
    return first.lower() if point and first.lower() in PUBLISHERS else ""


def entry_of(name: str) -> Entry | None:
    """Return the catalogue's entry for a series' name, or None if it has none."""
    family_name, code = ".".join(name.lower().split(".")[:2]), ".".join(name.upper().split(".")[2:])
    return next((Entry(f, code) for f in FAMILIES if f.name == family_name and f.has(code)), None)


def family_of(publisher: str, measure: str) -> Family:
    """Return a publisher's family with this short name."""
    return next(f for f in FAMILIES if (f.publisher, f.measure) == (publisher, measure))


def declared_key(name: str) -> str:
    """Return the flow and key in the name of a declared series, or "" for any other name."""
    key = name.partition(".")[2]
    return key if publisher_of(name) and re.search(KEY, key, re.ASCII) else ""


def name_of_key(publisher: str, key: str) -> str:
    """Return the name of the series with this key: the catalogue's if it has the very same key."""
    for family in (f for f in FAMILIES if f.publisher == publisher):
        codes = [*dict(family.members), *key.rpartition("/")[2].split("."), ""]
        for code in codes:
            if family.has(code) and family.key_of(code) == key:
                return family.name_of(code)
    return f"{publisher}.{key}"


def patterns() -> list[str]:
    """Return the catalogue's names, with `CC` for any country and `CUR` for any currency."""
    names = []
    for family in FAMILIES:
        if family.code in ("listed", ""):
            names += [family.name_of(code) for code, _ in family.members] or [family.name]
        else:
            names.append(f"{family.name}.{'CUR' if family.code == 'currency' else 'CC'}")
    return names


def title_of(name: str) -> str:
    """Return the title of a publisher's series."""
    if not (entry := entry_of(name)):
        return f"the {PUBLISHERS[publisher_of(name)].title}'s series {declared_key(name)}"
    family, code = entry
    if family.code.startswith("country"):
        import pycountry

        country = pycountry.countries.get(alpha_2=code)
        fallback = "the euro area" if code == EURO_AREA else code
        code = getattr(country, "common_name", country.name) if country else fallback
    return family.title.format(code)


def caution_on(name: str) -> str:
    """Return what must be said wherever a series is used. A declared one has that of its flow."""
    if entry := entry_of(name):
        return entry.family.caution
    flow = declared_key(name).partition("/")[0]
    return next((f.caution for f in FAMILIES if f.key.startswith(f"{flow}/")), "")
