"""The key columns and value columns of each market table."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd


class Layout(NamedTuple):
    """A market table's name, the columns that identify a row, and those that hold its values."""

    table: str
    keys: tuple[str, ...]  # the period last
    values: tuple[str, ...]  # the main one first


LATER_COLUMNS = ("country_tax_pct", "mature_premium_pct")  # not read in format 1

# By kind of file. The rates and the figures have views here, over the table of observations.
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
# A later download restates the adjusted closes, so the file's hash is part of the key.
PRICES = Layout("price_revisions", ("series", "download", "day"), ("close", "adjusted", "currency"))
OBSERVATIONS = Layout(
    "observation_revisions", ("publisher", "series", "period"), ("value", "source", "frequency")
)
# Where each kind is stored.
TABLES = LAYOUTS | {"rates": OBSERVATIONS, "figures": OBSERVATIONS, "prices": PRICES}
OWN = "own"  # the publisher of the user's own figures
RATE_MEASURES = {"yield": "yield_pct", "euribor": "euribor_pct", "loan": "loan_rate_pct"}


def in_stored_layout(kind: str, frame: "pd.DataFrame") -> "pd.DataFrame":
    """Return a table with the columns that its kind is stored with.

    Tables of rates and figures from before format 6 have the columns of their views.
    """
    if kind == "rates" and "measure" in frame:
        name = frame["source"] + "." + frame["measure"].map(RATE_MEASURES) + "." + frame["code"]
        frame = frame.assign(
            publisher=frame["source"], series=name.str.lower(), value=frame["rate_pct"], source="",
            period=frame["month"].astype(str).str[:7], frequency="monthly",
        )  # fmt: skip
    elif kind == "figures" and "publisher" not in frame:
        frequency = frame["period"].map(lambda period: "yearly" if len(period) == 4 else "monthly")
        frame = frame.assign(publisher=OWN, frequency=frequency)
    _, keys, values = TABLES[kind]
    return frame.reindex(columns=[*keys, *values]).reset_index(drop=True)
