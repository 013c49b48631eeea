"""The closed set of rules that a method file is made of."""

from regwacc.method.rules.arithmetic import Constant, Mean, Product, Range, Same, Sum
from regwacc.method.rules.base import Context, Rule
from regwacc.method.rules.betas import BetaAverage
from regwacc.method.rules.rates import EuriborAverage, PeerSpread, YieldAverage, YieldMonth
from regwacc.method.rules.spreads import CountrySpread, RatingSpread, SeriesValue

__all__ = ["RULES", "Constant", "Context", "Range", "Rule", "Same"]

RULES: dict[str, type[Rule]] = {
    "constant": Constant,
    "range": Range,
    "same": Same,
    "sum": Sum,
    "mean": Mean,
    "product": Product,
    "yield_average": YieldAverage,
    "yield_month": YieldMonth,
    "euribor_average": EuriborAverage,
    "peer_spread": PeerSpread,
    "country_spread": CountrySpread,
    "rating_spread": RatingSpread,
    "series": SeriesValue,
    "beta_average": BetaAverage,
}
