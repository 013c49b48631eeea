"""Run the benchmarks on made-up data, and print the results as a Markdown table."""

import contextlib
import os
import tempfile

import click
import tabulate

from benchmarks import archive, commands, page, parsers, publishers, scale
from benchmarks.measure import ROUNDS, Cost, Result
from flows.progress import say

JOBS = {
    job.__name__: job
    for job in (
        commands.reading,
        commands.reports,
        commands.estimates,
        commands.sensitivity,
        page.what_if,
        archive.long_use,
        commands.refresh,
        commands.backfill,
        parsers.workbooks,
        parsers.yields,
        commands.importing,
        scale.million,
        scale.peers,
        commands.assets,
    )
}


def _clear_settings() -> None:
    """Remove the user's settings, so that no job reaches their home or their Prefect server."""
    for name in [name for name in os.environ if name.startswith(("REGWACC_", "PREFECT_"))]:
        del os.environ[name]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would compile our code again
    os.environ["PREFECT_PROFILES_PATH"] = "no-profiles.toml"


def _row(result: Result) -> dict[str, str]:
    def cost(measured: Cost) -> str:
        memory = f", {measured.peak_mb:.0f} MB" if measured.peak_mb else ""
        return f"{measured.seconds:#.3g} s{memory}"

    def ratio(value: float, form: str) -> str:
        return f"1/{1 / value:.3g}" if value < 1 / 2 else format(value, form)

    memory = f", {result.max_mb:.0f} MB" if result.max_mb < float("inf") else ""
    has_limit = result.max_ratio < float("inf")
    return {
        "Job": result.job,
        "Measured": cost(result.cost),
        "Baseline": f"{result.baseline}: {cost(result.baseline_cost)}",
        "Ratio": ratio(result.ratio, ".2f"),
        "At most": ratio(result.max_ratio, "g") + memory if has_limit else "",
        "Met": ("yes" if result.is_within_limits else "NO") if has_limit else "",
    }


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(JOBS)))
@click.option("--rounds", type=click.IntRange(1), help="Time each job this many times.")
def main(names: tuple[str, ...], rounds: int | None) -> None:
    """Measure the jobs named, or all of them."""
    results: list[Result] = []
    _clear_settings()
    ROUNDS.set(rounds)
    with publishers.serving(), tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in names or JOBS:
            say(f"Measuring {name} ...")
            results += JOBS[name]()
    click.echo(tabulate.tabulate(map(_row, results), "keys", "github", disable_numparse=True))


main()
