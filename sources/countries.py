"""Convert country codes and names to ISO alpha-2 codes."""

import re
from functools import cache

import pycountry

# Damodaran's spellings that the ISO list does not have.
ALIASES = {
    "andorra (principality of)": "AD", "cape verde": "CV", "congo (democratic republic of)": "CD",
    "congo (republic of)": "CG", "curacao": "CW", "guernsey (states of)": "GG", "ivory coast": "CI",
    "jersey (states of)": "JE", "korea": "KR", "macau": "MO", "macedonia": "MK", "russia": "RU",
    "st. maarten": "SX", "st. vincent & the grenadines": "VC", "swaziland": "SZ", "turkey": "TR",
    "fiji islands": "FJ", "democratic republic of congo": "CD", "republic of congo": "CG",
    "brunei": "BN", "kosovo": "XK", "xk": "XK", "xkx": "XK",
}  # fmt: skip


@cache
def _codes() -> dict[str, str]:
    fields = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
    return ALIASES | {
        name.lower(): country.alpha_2
        for country in pycountry.countries
        for field in fields
        if (name := getattr(country, field, None))
    }


def alpha_2(name: str) -> str | None:
    """Return a country's alpha-2 code, or None for others such as the euro area or Abu Dhabi."""
    return _codes().get(re.sub(r"\[\d+\]", "", name).strip().lower())
