"""These workbooks have Damodaran's layouts and made-up figures."""

from datetime import date

from tests.support import xlsx

BETAS = [
    [
        "Industry Name",
        "Number of Firms",
        "Average Beta",
        "Market D/E Ratio",
        "Tax Rate",
        "Unlevered Beta",
    ],
    ["Power", 70, 0.9, 1.0, 0.2, 0.5],
    ["Total Market", 5000, 1.0, 1.0, 0.2, 0.55],
]


def betas(year, unlevered_beta=0.5):
    """Return January's beta for power, whose D/E is 1 and whose tax rate is 20 per cent."""
    power = ["Power", 70, unlevered_beta * (1 + (1 - 0.2) * 1.0), 1.0, 0.2, unlevered_beta]
    return xlsx({"Industry Averages": [["Date updated:", date(year, 1, 5)], BETAS[0], power]})


def country_premiums(year, kenya_spread=0.05, revision_note=""):
    """Return January's country premiums, with `revision_note` beside the date."""
    table = [
        ["Date of update:", date(year, 1, 1), revision_note],
        ["Country", "Moody's rating", "Rating-based Default Spread", "Country Risk Premium"],
        ["Germany", "Aaa", 0.0, 0.0],
        ["Estonia", "A1", 0.008, 0.012],
        ["Kenya", "B3", kenya_spread, 1.5 * kenya_spread],
    ]
    return xlsx({"ERPs by country": table})


def undated_ratings(a1_spread):
    """Return a table of corporate spreads, which has no date, as his have none."""
    spreads = {"Aaa/AAA": 0.005, "A1/A+": a1_spread, "Baa2/BBB": 0.018, "B2/B": 0.045}
    return xlsx({"Ratings": [["Rating is", "Spread is"], *spreads.items()]})
