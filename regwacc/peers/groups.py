"""The names of the series that a peer group reads besides its prices. It needs no pandas."""

from regwacc.market.known import Market

# A company's accounts are own figures under these names, followed by a point and its own.
GEARING, NET_DEBT, MARKET_VALUE, TAX = ACCOUNTS = (
    "gearing_pct",
    "net_debt",
    "market_value",
    "tax_pct",
)


def is_account(series: str) -> bool:
    """Return whether an own series is one of a company's accounts, which have no frequency."""
    kind, _, company = series.partition(".")
    return kind in ACCOUNTS and bool(company)


def rates_between(source: str, target: str) -> dict[str, str]:
    """Return the ECB's series that convert one currency to another, by currency.

    There are none if the two are one, or if either is not known.
    """
    codes = (source, target) if source and target and source != target else ()
    return {code: f"ecb.exchange_rate.{code.lower()}" for code in codes if code != "EUR"}


def currencies_of_prices(market: Market) -> dict[str, str]:
    """Return the currency of each company or index with prices, or "" where it is not known."""
    query = "SELECT series, max(currency) FROM prices_at_entry(?) GROUP BY ALL ORDER BY 1"
    if "currencies" not in market.cache:
        connection = market.connection
        rows = connection.execute(query, [market.entry]).fetchall() if connection else []
        market.cache["currencies"] = dict(rows)
    currencies: dict[str, str] = market.cache["currencies"]
    return currencies
