"""The three publishers on 127.0.0.1, with made-up figures in their real layouts.

Where the Estonian manual prints a yearly yield, the months here average to it, so that its table
for 2020 still comes out. Damodaran's editions are all later than the ones that the manual uses.
"""

import time
from collections import Counter
from datetime import date
from functools import cache
from http.server import BaseHTTPRequestHandler
from typing import ClassVar

from tests.support import months, weekdays, xlsx

FIRST_YEAR, NEWEST_MONTH = 2004, "2026-06"
# Germany's yearly averages in the manual's clause 2.1.
MANUAL = dict(
    zip(range(2009, 2019), [3.22, 2.74, 2.61, 1.5, 1.57, 1.16, 0.5, 0.09, 0.32, 0.41], strict=True)
)
OVER_GERMANY = {("DE", "DEU"): 0, ("FI", "FIN"): 0.3, ("ES", "ESP"): 1, ("BE", "BEL"): 0.5}
INDUSTRIES = {"Power": (0.8, 1.0), "Utility (Water)": (0.7, 1.5), "Cable TV": (1.2, 0.25)}  # β, D/E
# The rating, default spread, country risk premium and tax rate, as fractions.
COUNTRIES = {
    "Germany": ("Aaa", 0.0, 0.0, 0.3),
    "Estonia": ("A1", 0.006, 0.009, 0.2),
    "Belgium": ("Aa3", 0.005, 0.0075, 0.25),
    "Brazil": ("Ba1", 0.02, 0.03, 0.34),
}
CORPORATE = {"Aaa/AAA": 0.004, "A1/A+": 0.007, "Baa2/BBB": 0.011, "Ba1/BB+": 0.014, "B2/B": 0.03}
SPOT = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_"
MATURE_PREMIUM, MARGINAL_TAX = 0.04, 0.25


def monthly(over_germany):
    """A tenth above and below the year's average in turn. That is 2 where the manual has none."""
    every = ((year, month) for year in range(FIRST_YEAR, 2027) for month in range(1, 13))
    rates = {
        f"{year}-{month:02}": round(MANUAL.get(year, 2) + over_germany + (-1) ** month / 10, 4)
        for year, month in every
    }
    return {month: rate for month, rate in rates.items() if month <= NEWEST_MONTH}


def ecb(series):
    lines = ["KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT"]
    for key, over_germany in series.items():
        start = f"{key},M,{key.split('.')[2]}"
        lines += [f"{start},{month},{rate},A,0" for month, rate in monthly(over_germany).items()]
    return "\r\n".join([*lines, ""]).encode()


def plain_ecb(key, values):
    lines = (f"{key},{period},{value}\n" for period, value in values.items())
    return ("KEY,TIME_PERIOD,OBS_VALUE\n" + "".join(lines)).encode()


def oecd():
    lines = ["DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,TIME_PERIOD,OBS_VALUE,UNIT_MULT"]
    for (_, area), over_germany in OVER_GERMANY.items():
        start = f"OECD.SDD.STES:DSD_STES@DF_FINMARK(4.0),{area},M,IRLT,PA"
        lines += [f"{start},{month},{rate},0" for month, rate in monthly(over_germany).items()]
    return "\r\n".join([*lines, ""]).encode()


def betas(region, year, industries=INDUSTRIES):
    headings = ["Industry Name", "Number of firms", "Beta", "D/E Ratio", "Effective Tax rate"]
    rows = [
        ["Date updated:", date(year, 1, 5)],
        ["What is this data?", "Beta, Unlevered beta and other risk measures", region],
        ["Do you want to use marginal or effective tax rates in unlevering betas?", "Marginal"],
        ["If marginal tax rate, enter the marginal tax rate to use", MARGINAL_TAX],
        [*headings, "Unlevered beta"],
    ]
    for name, (beta, ratio) in industries.items():
        rows.append([name, 20, beta, ratio, 0.1, beta / (1 + (1 - MARGINAL_TAX) * ratio)])
    return xlsx({"Industry Averages": [*rows, ["Total Market", 60, 1.0, 0.5, 0.1, 0.73]]})


def country_premiums(year):
    headings = ["Rating-based Default Spread", "Total Equity Risk Premium", "Country Risk Premium"]
    rows = [
        ["Country and Equity Risk Premiums"],
        ["Date of update:", date(year, 1, 1)],
        ["Enter the current risk premium for a mature equity market", MATURE_PREMIUM],
        ["Country", "Region", "Moody's rating", *headings],
    ]
    for name, (rating, spread, premium, _) in COUNTRIES.items():
        rows.append([name, "World", rating, spread, MATURE_PREMIUM + premium, premium])
    taxes = [["Country", "Tax Rate"], *([name, own[-1]] for name, own in COUNTRIES.items())]
    return xlsx({"ERPs by country": rows, "Country Tax Rates": taxes})


def ratings():
    rows = [["For large non-financial service firms"], [">", "≤ to", "Rating is", "Spread is"]]
    return xlsx({"Start here Ratings sheet": rows + [[1, 2, *each] for each in CORPORATE.items()]})


@cache
def files():
    """By a part of the path that tells each from the others."""
    tenors = {"1M": -1.3, "3M": -1.2, "6M": -1.1, "1Y": -1}
    return {
        "/data/IRS/": ecb(
            {f"IRS.M.{c}.L.L40.CI.0000.EUR.N.Z": x for (c, _), x in OVER_GERMANY.items()}
        ),
        "/data/FM/": ecb({f"FM.M.U2.EUR.RT.MM.EURIBOR{t}D_.HSTA": x for t, x in tenors.items()}),
        "/data/MIR/": ecb({"MIR.M.DE.B.A2A.A.R.A.2240.EUR.N": 1.5}),
        "DF_FINMARK": oecd(),
        "4D0.ANR": plain_ecb(
            "HICP.M.IT.N.000000.4D0.ANR", months(2015, 2025, lambda y, _: y - 2015)
        ),
        "SR_10Y": plain_ecb(f"{SPOT}10Y", weekdays(2019, 2024, lambda day: day.year - 2018)),
        "SR_7Y": plain_ecb(f"{SPOT}7Y", weekdays(2023, 2024, lambda day: day.month)),
        "/EXR/D.GBP+USD": plain_ecb("EXR.D.GBP.EUR.SP00.A", {"2024-01-02": 0.9})
        + b"EXR.D.USD.EUR.SP00.A,2024-01-02,1.1\n",
        "/BSI/": plain_ecb(
            "BSI.Q.IT.LOANS", {f"2024-Q{number}": number for number in (1, 2, 3, 4)}
        ),
        "datasets/betaEurope.xls": betas("Europe", 2026),
        "datasets/betaGlobal.xls": betas("Global", 2026),
        "datasets/betas.xls": betas("US", 2026),
        "datasets/ctryprem.xlsx": country_premiums(2026),
        "pc/ratings.xls": ratings(),
        "archives/betaEurope22.xls": betas("Europe", 2023),
        "archives/betaEurope24.xls": betas("Europe", 2025),
        "archives/ctryprem23.xlsx": country_premiums(2024),
    }


class Publishers(BaseHTTPRequestHandler):
    """`faults` holds, by publisher, a fault and for how many requests it lasts."""

    faults: ClassVar = {}
    requests: ClassVar = Counter()

    def do_GET(self):
        source = self.path.split("/")[1]
        self.requests[source] += 1
        fault, lasts = self.faults.get(source, (None, 0))
        if self.requests[source] > lasts:
            fault = None
        body = next((content for part, content in files().items() if part in self.path), None)
        if fault == "hang":
            time.sleep(5)
        elif fault in ("503", "429"):
            self.answer(int(fault), b"Not now")
        elif fault in ("html", "empty"):
            self.answer(200, b"<html><body>Closed today</body></html>" if fault == "html" else b"")
        elif body is None:
            self.answer(404, b"<html><body>No such file</body></html>")
        else:
            self.answer(200, body, sent=len(body) // 3 if fault == "cut" else None)

    def answer(self, status, body, sent=None):
        self.send_response(status)
        self.send_header("Content-Length", len(body))
        self.send_header("Last-Modified", "Mon, 12 Jan 2026 12:00:00 GMT")
        if status == 429:
            self.send_header("Retry-After", 0)
        self.end_headers()
        self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass
