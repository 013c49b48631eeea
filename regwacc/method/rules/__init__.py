"""The closed set of rules that a method file is made of."""

from regwacc.method.rules import arithmetic, betas, damodaran, peers, rates, series, spreads
from regwacc.method.rules.arithmetic import Constant, Range, Same
from regwacc.method.rules.base import Context, Rule

__all__ = ["RULES", "Constant", "Context", "Range", "Rule", "Same"]

RULES: dict[str, type[Rule]] = {
    "constant": arithmetic.Constant,
    "range": arithmetic.Range,
    "same": arithmetic.Same,
    "sum": arithmetic.Sum,
    "mean": arithmetic.Mean,
    "product": arithmetic.Product,
    "difference": arithmetic.Difference,
    "weighted_mean": arithmetic.WeightedMean,
    "max": arithmetic.Max,
    "min": arithmetic.Min,
    "average": series.WindowAverage,
    "latest": series.Latest,
    "growth": series.Growth,
    "yield_average": rates.YieldAverage,
    "yield_month": rates.YieldMonth,
    "yield_months": rates.YieldMonths,
    "euribor_average": rates.EuriborAverage,
    "peer_spread": rates.PeerSpread,
    "country_spread": spreads.CountrySpread,
    "rating_spread": spreads.RatingSpread,
    "series": spreads.SeriesValue,
    "beta_average": betas.BetaAverage,
    "peer_beta": peers.PeerBeta,
    "peer_gearing": peers.PeerGearing,
    "industry_gearing": damodaran.IndustryGearing,
    "country_tax": damodaran.CountryTax,
    "mature_premium": damodaran.MaturePremium,
}
