"""Share prices in any usual shape, and the table of gearing that goes with them."""

from sources.prices.gearing import read_gearing
from sources.prices.reader import PriceFile, read_price_file, read_prices

__all__ = ["CLOSES", "DATES", "PriceFile", "read_gearing", "read_price_file", "read_prices"]

# A few of the headings; headings.toml has them all.
DATES = {"date", "data", "datetime", "datum", "day", "kuupäev", "päivä"}
CLOSES = ("adj_close", "adjusted_close", "adjclose", "close", "zamkniecie", "close_last", "price")
