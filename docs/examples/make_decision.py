"""Write the made-up files of the manual's decision into the current folder.

The figures are seeded, so every run writes the same ones. No company or market in them is real.
"""

import csv
import random
import shutil
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path

FIRST_YEAR, LAST_YEAR = 2017, 2025
PEERS = {"northgrid": (0.70, 45), "southgas": (0.85, 50), "eastwater": (0.60, 40)}  # beta, gearing

Row = Sequence[object]


def write(name: str, rows: Iterable[Row]) -> None:
    with Path(name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    print(f"Wrote {name}")


def monthly_rates(draw: random.Random, start: float, drift: float) -> Iterable[Row]:
    yield "date", "value"
    for month in range(12 * (LAST_YEAR - FIRST_YEAR + 1)):
        rate = start + drift * month / 12 + draw.gauss(0, 0.1)
        yield f"{FIRST_YEAR + month // 12}-{month % 12 + 1:02}", round(rate, 2)


def weekly_prices(draw: random.Random) -> Iterable[Row]:
    yield "Date", "market", *PEERS
    friday, prices = date(FIRST_YEAR, 1, 6), [400.0, 12.0, 30.0, 8.0]
    while friday.year <= LAST_YEAR:
        yield friday, *(round(price, 3) for price in prices)
        market = draw.gauss(0.001, 0.02)
        moves = [market, *(beta * market + draw.gauss(0, 0.015) for beta, _ in PEERS.values())]
        prices = [price * (1 + move) for price, move in zip(prices, moves, strict=True)]
        friday += timedelta(weeks=1)


def accounts(draw: random.Random) -> Iterable[Row]:
    yield "series", "period", "value", "source"
    for name, (_, gearing) in PEERS.items():
        for year in range(FIRST_YEAR, LAST_YEAR + 1):
            value = round(gearing + draw.gauss(0, 2), 1)
            yield f"gearing_pct.{name}", f"{year}-12", value, f"Made-up report for {year}"


def main() -> None:
    draw = random.Random(1)
    write("yields.csv", monthly_rates(draw, 1.2, 0.25))
    write("spreads.csv", monthly_rates(draw, 1.1, 0))
    write("prices.csv", weekly_prices(draw))
    write("accounts.csv", accounts(draw))
    if not Path("networks.toml").exists():
        shutil.copyfile(Path(__file__).with_name("networks.toml"), "networks.toml")
        print("Wrote networks.toml")


if __name__ == "__main__":
    main()
