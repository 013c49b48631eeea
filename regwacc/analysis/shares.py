"""Share a change in the WACC out among the inputs that changed."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations
from math import comb

WaccAfter = Callable[[frozenset[str]], Decimal]  # the WACC once these inputs have changed


def exact_shares(names: list[str], wacc: WaccAfter) -> dict[str, Decimal]:
    """Return each input's effect, averaged over every order of making the changes."""
    n = len(names)
    waccs = {s: wacc(s) for k in range(n + 1) for s in map(frozenset, combinations(names, k))}
    return {
        name: sum(
            (
                (waccs[s | {name}] - waccs[s]) / (n * comb(n - 1, len(s)))
                for s in waccs
                if name not in s
            ),
            Decimal(0),
        )
        for name in names
    }


def rotated_shares(names: list[str], wacc: WaccAfter) -> dict[str, Decimal]:
    """Return each input's effect, averaged over each rotation of one order and its reverse.

    Each of two inputs comes first equally often, so what a pair does together is shared exactly.
    """
    forwards = [names[start:] + names[:start] for start in range(len(names))]
    effects = dict.fromkeys(names, Decimal(0))
    for order in *forwards, *(order[::-1] for order in forwards):
        for place, name in enumerate(order):
            effects[name] += wacc(frozenset(order[: place + 1])) - wacc(frozenset(order[:place]))
    return {name: effect / (2 * len(names)) for name, effect in effects.items()}
