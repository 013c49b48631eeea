"""These jobs are timed as whole processes."""

import random
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pycountry

from benchmarks.measure import Cost, Result, in_turns, process
from benchmarks.running import command, copy_of_refreshed_home, new_folder, python, refreshed_home
from flows.prefect_settings import DEFAULTS
from regwacc.method.file import shipped

EMPTY_FLOW = "import prefect\n@prefect.flow\ndef empty(): pass\nempty()"
USUAL_COUNTRIES, USUAL_MONTHS = 24, 420  # about what the ECB's yields come to


def refresh() -> Iterator[Result]:
    """Time a first refresh against an empty flow. Both create Prefect's database."""
    ours, empty = in_turns(
        3,
        command("refresh", "--year", 2027),
        lambda: process(
            sys.executable, "-c", EMPTY_FLOW, settings=DEFAULTS | {"PREFECT_HOME": new_folder()}
        ),
    )
    yield Result("A first refresh, with reports", ours, "an empty Prefect flow", empty, 1.1, 800)


def reading() -> Iterator[Result]:
    """Time the quick commands against the import of DuckDB."""
    jobs = {
        "show": ["show", "2020"],
        "explain": ["explain", "2020", "water"],
        "sql": ["sql", "SELECT * FROM yield_averages WHERE country = 'DE'"],
        "--help": ["--help"],
    }
    limits = {"show": 2.5, "explain": 2.5, "sql": 2, "--help": 1}
    home = refreshed_home()
    baseline, *costs = in_turns(
        41, python("import duckdb"), *(command(*words, home=home) for words in jobs.values())
    )
    for name, cost in zip(jobs, costs, strict=True):
        yield Result(f"`{name}`", cost, "`import duckdb`", baseline, limits[name])


def reports() -> Iterator[Result]:
    """Time the HTML report against the workbook."""
    page, workbook = in_turns(
        15,
        *(
            command("report", 2027, "-o", f"r.{end}", home=refreshed_home())
            for end in ("html", "xlsx")
        ),
    )
    yield Result("The HTML report", page, "the workbook", workbook, 6)


def estimates() -> Iterator[Result]:
    """Time the estimate of every country and industry against `show`."""
    everything = "--country", "all", "--industry", "all", "--format", "csv"
    grid, show = in_turns(
        9,
        command("estimate", 2026, *everything, home=refreshed_home()),
        command("show", 2020, home=refreshed_home()),
    )
    yield Result("`estimate`, the whole grid", grid, "`show`", show, 10, 1000)


def sensitivity() -> Iterator[Result]:
    """Time a grid of 1,000 cells, for each of eight sectors, against `show`."""
    axes = "--vary", "gearing_pct=30:69:1", "--vary", "market_premium_pct=4:6.4:0.1"
    grid, show = in_turns(
        9,
        command("sensitivity", 2020, *axes, home=refreshed_home()),
        command("show", 2020, home=refreshed_home()),
    )
    yield Result("`sensitivity`, 1,000 cells", grid, "`show`", show, 5)


def backfill() -> Iterator[Result]:
    """Time a backfill against a refresh. Each has a copy of the home, so it stores every set."""

    def offline(*arguments: object) -> Cost:
        return command(*arguments, "--offline", "--best-effort", home=copy_of_refreshed_home())()

    methods = [word for name in shipped() for word in ("--method", name)]
    ours, one = in_turns(
        3,
        partial(offline, "backfill", 2005, 2027, *methods),
        partial(offline, "refresh", "--year", 2027),
    )
    yield Result("`backfill 2005 2027`, all methods", ours, "one offline refresh", one, 2)


def importing() -> Iterator[Result]:
    """Time the import of ten times the usual number of yields against the usual number."""

    def yields(countries: int) -> str:
        draw, path = random.Random(1), Path(f"yields-{countries}.csv")
        codes = sorted(country.alpha_2 for country in pycountry.countries)[:countries]
        rows = (
            f"IRS.M.{code}.L.L40.CI.0000.EUR.N.Z,{1990 + month // 12}-{month % 12 + 1:02},"
            f"{draw.uniform(1, 9):.3f}\n"
            for code in codes
            for month in range(USUAL_MONTHS)
        )
        path.write_text("KEY,TIME_PERIOD,OBS_VALUE\n" + "".join(rows))
        return path.name

    large, usual = in_turns(
        5, *(command("import", yields(times * USUAL_COUNTRIES)) for times in (10, 1))
    )
    rows, max_mb = USUAL_COUNTRIES * USUAL_MONTHS, 10 * (usual.peak_mb or 0)
    yield Result(f"`import` of {10 * rows:,} rows", large, f"{rows:,} rows", usual, 10, max_mb)


def assets() -> Iterator[Result]:
    """Time a large register against pandas reading it, and against a tenth of its size."""

    def register(count: int) -> str:
        draw, path = random.Random(1), Path(f"register-{count}.csv")
        rows = (
            f"Asset {number},{draw.uniform(100, 1e6):.2f},{draw.randint(1977, 2026)}-"
            f"{draw.randint(1, 12):02}-{draw.randint(1, 28):02},{draw.randint(3, 50)}\n"
            for number in range(count)
        )
        path.write_text("asset,cost,acquired,life_years\n" + "".join(rows))
        return path.name

    large, small = register(100_000), register(10_000)
    ours, tenth, pandas = in_turns(
        5,
        command("assets", large, "--wacc", 5),
        command("assets", small, "--wacc", 5),
        python(f"import pandas; pandas.read_csv('{large}')"),
    )
    yield Result("`assets`, 100,000 over 50 years", ours, "pandas reading it", pandas, 5, 1000)
    yield Result("The same", ours, "10,000 assets", tenth, 12)
