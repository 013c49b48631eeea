"""The paired returns of a share and an index, and the regression of the one on the other."""

from math import fsum, sqrt
from typing import NamedTuple

import msgspec


class Fit(NamedTuple):
    """The result of ordinary least squares with a constant."""

    beta: float
    standard_error: float
    r_squared: float


class Returns(msgspec.Struct, frozen=True):
    """A share's and an index's simple returns over the same periods. Stored sets hold these."""

    share_name: str
    index_name: str
    frequency: str
    days: list[str]  # on which each period ends
    share: list[float]
    index: list[float]

    def fit(self) -> Fit:
        """Regress the share's returns on the index's: β = Σxy / Σx², with x and y less their means.

        The sums are exact, where a library's depend on the processor, so the other side of a
        dispute gets the same last digit.
        """
        x, y = _less_their_mean(self.index), _less_their_mean(self.share)
        xx, xy, yy = _sum_of_products(x, x), _sum_of_products(x, y), _sum_of_products(y, y)
        beta = xy / xx
        unexplained = max(yy - beta * xy, 0)
        return Fit(beta, sqrt(unexplained / (len(x) - 2) / xx), 1 - unexplained / yy)


def _less_their_mean(values: list[float]) -> list[float]:
    mean = fsum(values) / len(values)
    return [value - mean for value in values]


def _sum_of_products(left: list[float], right: list[float]) -> float:
    return fsum(map(float.__mul__, left, right))
