"""The key columns and value columns of each market table."""

from typing import NamedTuple


class Layout(NamedTuple):
    """A market table's name, the columns that identify a row, and those that hold its values."""

    table: str
    keys: tuple[str, ...]  # the period last
    values: tuple[str, ...]  # the main one first


LATER_COLUMNS = ("country_tax_pct", "mature_premium_pct")  # not read in format 1

LAYOUTS = {
    "rates": Layout("rate_revisions", ("measure", "source", "code", "month"), ("rate_pct",)),
    "betas": Layout(
        "beta_revisions",
        ("region", "industry", "edition"),
        (
            "levered_beta",
            "debt_to_equity",
            "unlevering_tax_pct",
            "published_unlevered_beta",
            "cash_corrected_beta",
            "firms",
        ),
    ),
    "country_spreads": Layout(
        "country_spread_revisions",
        ("country", "edition"),
        (
            "default_spread_pct",
            "rating",
            "country_risk_premium_pct",
            "cds_spread_pct",
            "country_name",
            *LATER_COLUMNS,
        ),
    ),
    "rating_spreads": Layout(
        "rating_spread_revisions", ("rating", "edition"), ("spread_pct", "sp_rating")
    ),
    "figures": Layout("figure_revisions", ("series", "period"), ("value", "source")),
}
