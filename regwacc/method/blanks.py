"""Filling in of the country, industry and region that a method leaves open."""

from dataclasses import replace

import msgspec

from regwacc.method.model import Method, Open
from regwacc.method.rules import Rule

NO_COUNTRY = "ZZ"  # ISO's code for an unknown one
BLANKS = {"$industry": "industry", "$region": "region"}


def filled(method: Method, values: Open) -> Method:
    """Return the method with its placeholders replaced. It must be unfilled, as from `build`."""
    replacements = {blank: getattr(values, name) or blank for blank, name in BLANKS.items()}
    country = values.country or NO_COUNTRY
    given = {name: x for name, x in msgspec.structs.asdict(values).items() if x is not None}
    return replace(
        method,
        header=msgspec.structs.replace(method.header, open=values, country=country),
        sectors={name: replacements.get(title, title) for name, title in method.sectors.items()},
        rules={slot: _filled_rule(rule, replacements) for slot, rule in method.rules.items()},
        definition=method.definition | {"open": given},
        blank=method,
    )


def _filled_rule(rule: Rule, replacements: dict[str, str]) -> Rule:
    changes = {key: replacements[blank] for key, blank in blanks_of(rule).items()}
    return msgspec.structs.replace(rule, **changes) if changes else rule


def blanks_of(rule: Rule) -> dict[str, str]:
    """Return a rule's placeholders, such as `$industry`, by key."""
    keys = ((key, getattr(rule, key, None)) for key in BLANKS.values())
    return {key: value for key, value in keys if value in BLANKS}
