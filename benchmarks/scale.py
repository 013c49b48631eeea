"""Time large own data: a million observations, and the prices of a large peer group."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import accumulate, count, product
from math import exp
from pathlib import Path

from benchmarks.measure import Cost, Result, in_turns
from benchmarks.running import command, copy_of_refreshed_home, python

SERIES, DAYS = 200, 5000
COMPANIES = 50
PEERS = """
extends = "ee-2019"
groups.all = {{ companies = {companies}, index = "market", years = [-10, -1], frequency = "daily" }}
inputs.asset_beta = {{ rule = "peer_beta", group = "all" }}
inputs.gearing_pct = {{ rule = "peer_gearing", group = "all" }}
"""


def _million_rows() -> str:
    draw, path = random.Random(1), Path("million.csv")
    days = [str(date(2005, 1, 1) + timedelta(number)) for number in range(DAYS)]
    with path.open("w") as file:
        file.write("series,period,value\n")
        for number in range(SERIES):
            file.writelines(f"rate_{number}_pct,{day},{draw.uniform(1, 9):.4f}\n" for day in days)
    return path.name


def million() -> Iterator[Result]:
    """Time the import against DuckDB's own, and then a large home against a small one."""
    file, numbers = _million_rows(), count(1)
    ours, duckdb = in_turns(
        5,
        command("import", file),
        lambda: python(
            f"import duckdb; duckdb.connect('{next(numbers)}.duckdb')"
            f".execute(\"CREATE TABLE t AS FROM '{file}'\")"
        )(),
    )
    yield Result("`import` of a million values", ours, "DuckDB loading them", duckdb, 10, 1000)

    homes = copy_of_refreshed_home(), copy_of_refreshed_home()
    command("import", file, home=homes[0])()
    large, small = in_turns(21, *(command("show", 2020, home=home) for home in homes))
    yield Result("`show` beside a million values", large, "in a small home", small, 1.5)

    def small_import(home: str) -> Cost:
        Path("small.csv").write_text(f"series,period,value\nmine,2020-01,{next(numbers)}\n")
        return command("import", "small.csv", home=home)()

    large, small = in_turns(7, lambda: small_import(homes[0]), lambda: small_import(homes[1]))
    yield Result("A small `import` beside them", large, "in a small home", small, 2)


def _peer_files() -> tuple[str, str, str]:
    """Write ten years of daily prices, the companies' accounts and a method that reads them all."""
    draw, names = random.Random(1), [f"company{number}" for number in range(COMPANIES)]
    days = [day for n in range(3653) if (day := date(2015, 1, 1) + timedelta(n)).weekday() < 5]
    market = list(accumulate(draw.gauss(0, 0.01) for _ in days))
    columns = {"market": [100 * exp(level) for level in market]}
    for name in names:
        own = accumulate(draw.gauss(0, 0.01) for _ in days)
        columns[name] = [50 * exp(0.7 * x + y) for x, y in zip(market, own, strict=True)]
    rows = zip(days, *columns.values(), strict=True)
    lines = (",".join([str(day), *(f"{price:.4f}" for price in prices)]) for day, *prices in rows)
    Path("prices.csv").write_text("\n".join([",".join(["Date", *columns]), *lines]))
    accounts = (
        f"{kind}.{name},{year}-12,{draw.randint(4000, 6000)}\n"
        for kind, name, year in product(("net_debt", "market_value"), names, range(2015, 2025))
    )
    Path("accounts.csv").write_text("series,period,value\n" + "".join(accounts))
    Path("peers.toml").write_text(PEERS.format(companies=names))
    return "prices.csv", "accounts.csv", "peers.toml"


def peers() -> Iterator[Result]:
    """Time a set that regresses ten years of daily returns for each company against a plain one."""
    (prices, accounts, method), home = _peer_files(), copy_of_refreshed_home()
    command("import", prices, "--prices", "--currency", "EUR", home=home)()
    command("import", accounts, home=home)()
    ours, plain = in_turns(
        11, command("show", 2025, "--method", method, home=home), command("show", 2020, home=home)
    )
    yield Result(f"`show` with {COMPANIES} peers", ours, "`show`", plain, 6, 500)
