"""Two made-up companies' prices are written here as exchanges and data vendors write them."""

import csv

import numpy as np
import pandas as pd

from tests.sources.saving import as_text
from tests.support import xlsx

# These are 45 whole weeks, which include both changes of Berlin's clocks.
DAYS = pd.bdate_range("2021-01-04", "2021-11-12")
_random = np.random.default_rng(2021)
_market_returns = _random.normal(0, 0.01, len(DAYS))
INDEX = pd.Series(700 * np.cumprod(1 + _market_returns), DAYS).round(2)


def _trading(beta, first_price):
    returns = beta * _market_returns + _random.normal(0, 0.006, len(DAYS))
    close = pd.Series(first_price * np.cumprod(1 + returns), DAYS)
    opening = close.shift(fill_value=first_price)
    volume = _random.integers(3_000, 90_000, len(DAYS))
    columns = {
        "open": opening,
        "high": np.maximum(opening, close) * (1 + 0.002 * (volume % 3)),
        "low": np.minimum(opening, close) * (1 - 0.002 * (volume % 4)),
        "close": close,
        "bid": close - 0.03,
        "ask": close + 0.03,
        "average": (opening + close) / 2,
        "volume": volume,
        "turnover": volume * close,
        "trades": volume // 120,
        "change_pct": 100 * (close / opening - 1),
    }
    return pd.DataFrame(columns).round(2)


ALPHA, BRAVO = _trading(1.1, 64), _trading(0.5, 23)


def weekly_beta(company):
    """Return the slope that numpy fits to the returns from Friday to Friday."""
    share, index = (prices[DAYS.day_of_week == 4].to_numpy() for prices in (company.close, INDEX))
    return np.polyfit(index[1:] / index[:-1], share[1:] / share[:-1], 1)[0]


def _csv(heading_lines, *columns, days=DAYS):
    """Return the columns under these lines of headings, with the oldest day first."""
    return heading_lines + "\n" + as_text(zip(days.astype(str), *columns, strict=True))


def _nasdaq_nordic():
    headings = {
        "bid": "Bid",
        "ask": "Ask",
        "open": "Opening price",
        "high": "High price",
        "low": "Low price",
        "close": "Closing price",
        "average": "Average price",
        "volume": "Total volume",
        "turnover": "Turnover",
        "trades": "Trades",
    }
    table = ALPHA[::-1][list(headings)].rename(columns=headings)
    return "sep=;\n" + table.to_csv(sep=";", decimal=",", index_label="Date", lineterminator=";\n")


def ariva(headings="Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen"):
    """Return Ariva's download, in which "Volumen" is the turnover in whole euros."""
    table = ALPHA[::-1][["open", "high", "low", "close", "volume", "turnover"]]
    table = table.astype({"turnover": int})
    return f"{headings}\n" + table.to_csv(sep=";", decimal=",", header=False, lineterminator="\n")


def _investing(*headings):
    table = [headings]
    for day in ALPHA[::-1].itertuples():
        cells = [f"{price:.2f}" for price in (day.close, day.open, day.high, day.low)]
        cells += [f"{day.volume / 1000:.2f}K", f"{day.change_pct:.2f}%"]
        table.append([f"{day.Index:%d.%m.%Y}", *(cell.replace(".", ",") for cell in cells)])
    return as_text(table, quoting=csv.QUOTE_ALL)


def bloomberg(days=DAYS):
    """Return Bloomberg's download of the first company on these days."""
    return _csv("Date,PX_LAST,PX_VOLUME", ALPHA.close[days], ALPHA.volume[days], days=days)


def _long_table():
    table = [["date", "ticker", "close"]]
    for ticker, company in ("ALP", ALPHA), ("BRV", BRAVO):
        table += [[day.date(), ticker, close] for day, close in company.close.items()]
    return as_text(table)


def _sheet(company):
    return [["Date", "Close"], *([day.date(), close] for day, close in company.close.items())]


_BOTH = [company[field] for company in (ALPHA, BRAVO) for field in ("open", "close", "volume")]
_EMPTY = [""] * len(DAYS)
_WITH_A_GAP = BRAVO.close.astype(object).mask(DAYS == "2021-03-10", "#N/A N/A")  # a Wednesday
BERLIN_MIDNIGHTS_IN_UTC = DAYS.tz_localize("Europe/Berlin").tz_convert("UTC")


def closes_under(days, closes=ALPHA.close):
    """Return a plain table of `closes`, with `days` as their dates."""
    return _csv("Date,Close", closes, days=days)


ONE_COMPANY = {
    "nasdaq_nordic.csv": _nasdaq_nordic(),
    "ariva.csv": ariva(),
    "bloomberg.csv": bloomberg(),
    "midnight_in_utc.csv": closes_under(BERLIN_MIDNIGHTS_IN_UTC),
    "investing_de.csv": _investing("Datum", "Zuletzt", "Eröffn.", "Hoch", "Tief", "Vol.", "+/- %"),
    "investing_it.csv": _investing(
        "Data", "Ultimo", "Apertura", "Massimo", "Minimo", "Vol.", "Var. %"
    ),
    "yfinance_second_heading.csv": _csv("Date,Close,Volume\n,ALP,ALP", ALPHA.close, ALPHA.volume),
}
TWO_COMPANIES = {
    # The second company has no opening prices here.
    "yfinance_flattened.csv": _csv(
        "Date,ALP_Open,ALP_Close,ALP_Volume,BRV_Close,BRV_Volume",
        *(ALPHA.open, ALPHA.close, ALPHA.volume),
        *(BRAVO.close, BRAVO.volume),
    ),
    "sheet_per_company.xlsx": xlsx({"Alpha": _sheet(ALPHA), "Bravo": _sheet(BRAVO)}),
    "no_date_heading.csv": _csv(",Alpha,Bravo", ALPHA.close, BRAVO.close),
    "long_table.csv": _long_table(),
    "yfinance_by_ticker.csv": _csv(
        "Ticker,ALP,ALP,ALP,BRV,BRV,BRV\nPrice,Open,Close,Volume,Open,Close,Volume\nDate,,,,,,",
        *_BOTH,
    ),
    "bloomberg_blanks.csv": _csv("Date,Alpha,Bravo", ALPHA.close, _WITH_A_GAP),
    "yfinance_failed_ticker.csv": _csv(
        "Price,Adj Close,Close,Close,Close\nTicker,GONE,ALP,BRV,GONE\nDate,,,,",
        *(_EMPTY, ALPHA.close, BRAVO.close, _EMPTY),
    ),
}
PRICE_FILES = ONE_COMPANY | TWO_COMPANIES
