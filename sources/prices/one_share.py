"""The sure signs that several columns are figures of one share, and not of several companies."""

import statistics
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

import numpy as np
import pandas as pd

from sources.prices.content import FEWEST_TO_JUDGE

ROUNDING = 0.05  # of a usual move, by which rounding may disturb a fixed ratio


def of_one_share(columns: Sequence[pd.Series]) -> Iterator[tuple[int, ...]]:
    """Yield the places of each pair or triple of columns that are surely of one share."""
    if len(columns) < 2:
        return
    table = pd.concat([column[column > 0] for column in columns], axis=1, sort=True)
    logs = np.log(table.to_numpy(float)).T
    under = []
    for first, second in combinations(range(len(logs)), 2):
        both = logs[[first, second]]
        both = both[:, ~np.isnan(both).any(axis=0)]
        if both.shape[1] < FEWEST_TO_JUDGE:
            continue
        moves, gap = np.diff(both), both[0] - both[1]
        if _are_in_a_fixed_ratio(moves) or _mirror_each_other(moves):
            yield first, second
        under += [(first, second)] if gap.max() == 0 else []
        under += [(second, first)] if gap.min() == 0 else []
    # A low and a high bound the close on every day, and each equals it on some.
    for (low, close), (same, high) in permutations(under, 2):
        if close == same:
            yield low, close, high


def _are_in_a_fixed_ratio(moves: np.ndarray) -> bool:
    """Return whether two columns move alike, as a price and a market value do between issues."""
    usual = np.abs(moves).mean(axis=1).max()
    are_moving = (moves != 0).mean(axis=1).min() > 0.5
    return bool(are_moving and np.median(np.abs(moves[0] - moves[1])) < ROUNDING * usual)


def _mirror_each_other(moves: np.ndarray) -> bool:
    """Return whether one column falls as the other rises, as a dividend yield does.

    Ranks are compared, because a yield jumps when the dividend changes.
    """
    moves = moves[:, (moves != 0).all(axis=0)]
    if moves.shape[1] < FEWEST_TO_JUDGE or (moves[0] * moves[1] < 0).mean() < 0.5:
        return False
    return statistics.correlation(*moves.argsort().argsort().tolist()) < -0.85
