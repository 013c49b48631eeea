"""Where a name in a rule leads, for each sector.

A rule under [inputs] is worked out for each sector with that sector's own inputs, where it has any.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from regwacc.method.model import Method, Slot


class Use(NamedTuple):
    """A rule, as it serves one sector."""

    sector: str
    slot: Slot


def start(method: Method, sector: str, reference: str) -> Use | None:
    """The rule that `name` or `sector.name` stands for in a sector."""
    slot = method.slot(sector, reference)
    return slot and Use(reference.split(".")[0] if "." in reference else sector, slot)


def follow(method: Method, use: Use, reference: str) -> Use | None:
    """The rule that a name in this rule stands for.

    A sector's input that is itself built on this shared rule cannot also be a part of it. The
    shared input of that name is meant then.
    """
    target = start(method, use.sector, reference)
    if target is None or use.slot[0] or "." in reference or not target.slot[0]:
        return target
    if ("", reference) in method.rules and _may_rest_on(method, target, use):
        return Use(use.sector, ("", reference))
    return target


def _may_rest_on(method: Method, top: Use, part: Use) -> bool:
    seen, waiting = set(), [top]
    while waiting:
        if (use := waiting.pop()) not in seen:
            seen.add(use)
            for name in method.rules[use.slot].references():
                if target := start(method, use.sector, name):
                    waiting.append(target)
                if not use.slot[0] and ("", name) in method.rules:
                    waiting.append(Use(use.sector, ("", name)))
    return part in seen


def parts(method: Method, use: Use) -> list[Use]:
    found = (follow(method, use, name) for name in method.rules[use.slot].references())
    return [target for target in found if target]


def uses(method: Method) -> Iterator[Use]:
    """Every rule that some sector's figures rest on, once for each sector that it serves."""
    inputs = ((sector, name) for sector in method.sectors for name in method.inputs_of(sector))
    return reach(method, [start(method, sector, name) for sector, name in inputs])


def reach(method: Method, tops: Iterable[Use | None]) -> Iterator[Use]:
    """These rules, and all that they are made of."""
    seen, waiting = set(), list(tops)
    while waiting:
        if (use := waiting.pop()) and use not in seen:
            seen.add(use)
            waiting += parts(method, use)
            yield use
