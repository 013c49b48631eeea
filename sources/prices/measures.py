"""Headings that show a column to be no share's close, though its figures look like prices."""

import re

from sources import vocabulary
from sources.heading_units import unit_in


def other_measure(heading: str) -> str:
    """What the heading names in place of a company, in words, or nothing."""
    if _is_currency_pair(heading):
        return "an exchange rate"
    is_adjusted = vocabulary.mentions("price_words", "adjusted", heading)
    if vocabulary.mentions("price_words", "other_measure", heading) and not is_adjusted:
        return "another figure than a share's price"
    return ""


def _is_currency_pair(heading: str) -> bool:
    """As in EUR/USD, EURUSD=X and "US $ TO EURO"."""
    words = [word for word in vocabulary.words(heading) if word not in ("to", "per")]
    parted = re.sub(r"\b([a-z]{3})([a-z]{3})\b", r"\1 \2", " ".join(words)).split()
    currencies = {unit_in([word]).currency for word in parted} - {""}
    return len(currencies) > 1


def speaks_of_averages(heading: str) -> bool:
    is_an_index = vocabulary.mentions("price_words", "index_name", heading)
    return vocabulary.mentions("price_words", "average", heading) and not is_an_index
