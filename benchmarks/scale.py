"""Time a million own observations: their import, and other commands in a home that has them."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from pathlib import Path

from benchmarks.measure import Cost, Result, in_turns
from benchmarks.running import command, copy_of_refreshed_home, python

SERIES, DAYS = 200, 5000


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
