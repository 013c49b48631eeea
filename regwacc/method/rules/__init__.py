"""The closed set of rules that a method file is made of."""

from regwacc.method.rules.arithmetic import (
    Constant,
    Difference,
    Max,
    Mean,
    Min,
    Product,
    Range,
    Same,
    Sum,
    WeightedMean,
)
from regwacc.method.rules.base import Context, Rule
from regwacc.method.rules.betas import BetaAverage
from regwacc.method.rules.damodaran import CountryTax, IndustryGearing, MaturePremium
from regwacc.method.rules.rates import (
    EuriborAverage,
    PeerSpread,
    YieldAverage,
    YieldMonth,
    YieldMonths,
)
from regwacc.method.rules.spreads import CountrySpread, RatingSpread, SeriesValue

__all__ = ["RULES", "Constant", "Context", "Range", "Rule", "Same"]

RULES: dict[str, type[Rule]] = {
    "constant": Constant,
    "range": Range,
    "same": Same,
    "sum": Sum,
    "mean": Mean,
    "product": Product,
    "difference": Difference,
    "weighted_mean": WeightedMean,
    "max": Max,
    "min": Min,
    "yield_average": YieldAverage,
    "yield_month": YieldMonth,
    "yield_months": YieldMonths,
    "euribor_average": EuriborAverage,
    "peer_spread": PeerSpread,
    "country_spread": CountrySpread,
    "rating_spread": RatingSpread,
    "series": SeriesValue,
    "beta_average": BetaAverage,
    "industry_gearing": IndustryGearing,
    "country_tax": CountryTax,
    "mature_premium": MaturePremium,
}
