"""Run the benchmarks against the mirror, and print them as a Markdown table."""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import click
import tabulate

from benchmarks import archive, commands, page, parsers
from benchmarks.measure import Cost, Result
from flows.progress import say

JOBS = {
    job.__name__: job
    for job in (
        commands.reading,
        commands.reports,
        commands.estimates,
        page.what_if,
        archive.long_use,
        commands.refresh,
        commands.backfill,
        parsers.workbooks,
        parsers.yields,
        commands.importing,
        commands.assets,
    )
}


@contextlib.contextmanager
def mirror() -> Iterator[None]:
    """Aim regwacc at the mirror alone, whatever the user's settings are."""
    script = parsers.SHARED / "mirror.py"
    if not script.exists():
        raise click.ClickException(f"The benchmarks need the publishers' mirror, {script}.")
    for name in [name for name in os.environ if name.startswith(("REGWACC_", "PREFECT_"))]:
        del os.environ[name]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would compile our code anew
    os.environ["PREFECT_PROFILES_PATH"] = "no-profiles.toml"
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as serving:
        try:
            assert serving.stdout
            for _ in "ECB", "OECD", "Damodaran":
                name, url = serving.stdout.readline().split()[1].split("=")
                os.environ[name] = url
            yield
        finally:
            serving.terminate()


def _row(result: Result) -> dict[str, str]:
    def cost(measured: Cost) -> str:
        memory = f", {measured.peak_mb:.0f} MB" if measured.peak_mb else ""
        return f"{measured.seconds:#.3g} s{memory}"

    def ratio(value: float, form: str) -> str:
        return f"1/{1 / value:.3g}" if value < 1 / 2 else format(value, form)

    memory = f", {result.most_mb:.0f} MB" if result.most_mb < float("inf") else ""
    has_target = result.most_ratio < float("inf")
    return {
        "Job": result.job,
        "Measured": cost(result.cost),
        "Baseline": f"{result.baseline}: {cost(result.baseline_cost)}",
        "Ratio": ratio(result.ratio, ".2f"),
        "At most": ratio(result.most_ratio, "g") + memory if has_target else "",
        "Holds": ("yes" if result.holds else "NO") if has_target else "",
    }


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(JOBS)))
def main(names: tuple[str, ...]) -> None:
    """Measure the jobs named, or all of them."""
    results: list[Result] = []
    with mirror(), tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in names or JOBS:
            say(f"Measuring {name} ...")
            results += JOBS[name]()
    click.echo(tabulate.tabulate(map(_row, results), "keys", "github", disable_numparse=True))


main()
