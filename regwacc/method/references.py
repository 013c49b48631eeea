"""Resolution of the names in a rule, for each sector.

A rule under [inputs] is evaluated for each sector with that sector's own inputs, where it has any.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from regwacc.method.model import Method, Slot
from regwacc.method.rules import Rule


class Use(NamedTuple):
    """A rule as it is applied to one sector."""

    sector: str
    slot: Slot


def names_in(rule: Rule) -> list[str]:
    """Return the names of the inputs that a rule needs, and of those that it uses if they exist."""
    return [*rule.references(), *rule.optional_references()]


def start(method: Method, sector: str, reference: str) -> Use | None:
    """Return the rule that `name` or `sector.name` refers to in a sector."""
    slot = method.slot(sector, reference)
    return slot and Use(reference.split(".")[0] if "." in reference else sector, slot)


def follow(method: Method, use: Use, reference: str) -> Use | None:
    """Return the rule that a name in this rule refers to.

    A sector's input that is itself built on this shared rule cannot also be a part of it. In that
    case the name refers to the shared input.
    """
    target = start(method, use.sector, reference)
    if target is None or use.slot[0] or "." in reference or not target.slot[0]:
        return target
    if ("", reference) in method.rules and _may_depend_on(method, target, use):
        return Use(use.sector, ("", reference))
    return target


def _may_depend_on(method: Method, top: Use, part: Use) -> bool:
    seen, waiting = set(), [top]
    while waiting:
        if (use := waiting.pop()) not in seen:
            seen.add(use)
            for name in names_in(method.rules[use.slot]):
                if target := start(method, use.sector, name):
                    waiting.append(target)
                if not use.slot[0] and ("", name) in method.rules:
                    waiting.append(Use(use.sector, ("", name)))
    return part in seen


def parts(method: Method, use: Use) -> list[Use]:
    """Return the rules that this rule refers to directly."""
    targets = (follow(method, use, name) for name in names_in(method.rules[use.slot]))
    return [target for target in targets if target]


def uses(method: Method) -> Iterator[Use]:
    """Yield every rule that a sector's figures depend on, once for each sector that uses it."""
    inputs = ((sector, name) for sector in method.sectors for name in method.inputs_of(sector))
    return reach(method, [start(method, sector, name) for sector, name in inputs])


def reach(method: Method, tops: Iterable[Use | None]) -> Iterator[Use]:
    """Yield these rules and all the rules that they depend on."""
    seen, waiting = set(), list(tops)
    while waiting:
        if (use := waiting.pop()) and use not in seen:
            seen.add(use)
            waiting += parts(method, use)
            yield use
