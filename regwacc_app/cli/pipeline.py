"""The `refresh`, `backfill` and `serve` commands, which run Prefect flows."""

import os
from typing import Any

import click

from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import all_of, format_option, methods_option, strict_option
from regwacc_app.cli.set_table import print_outcome

ANNUAL = "0 6 20 3 *"

run_options = all_of(
    methods_option(),
    click.option(
        "--series",
        metavar="NAME...",
        multiple=True,
        help="Also pull these series of the catalogue, now and in every later run.",
    ),
    click.option("--offline", is_flag=True, help="Pull nothing."),
    click.option(
        "--best-effort",
        is_flag=True,
        help="Only warn of a failed source or of a year that cannot be derived.",
    ),
    strict_option,
    format_option,
)
MORE_SERIES = {"allow_extra_args": True}  # so that one --series takes several names


def _parameters(
    methods: tuple[str, ...], series: tuple[str, ...], flags: dict[str, bool]
) -> dict[str, Any]:
    """Check the options that both flows take, and return them as the flow's parameters."""
    from flows.running import checked_methods, checked_series, preparing

    context = click.get_current_context()
    more = context.args
    if more and not series:
        raise click.UsageError(f"Got unexpected extra argument ({' '.join(more)})")
    with preparing(str(context.command.name)):
        names = checked_methods(methods)
        wanted = checked_series([*series, *more], names, flags["offline"])
    return {"methods": names, "series": wanted, **flags}


@click.command(context_settings=MORE_SERIES)
@click.option(
    "--year",
    type=int,
    help="The year in which the set applies.  [default: this year if it is decided, else the "
    "newest whose windows have closed]",
)
@run_options
def refresh(
    year: int | None, methods: tuple[str, ...], series: tuple[str, ...], format_: str, **flags: bool
) -> None:
    """Pull the data, then derive, store and report a year's set.

    With --best-effort it falls back to the newest year that can be derived. A year with an approved
    version is left as it is.

    \b
    Example:
      regwacc refresh --best-effort
      regwacc refresh --year 2020 --method ee-2019 --strict
      regwacc refresh --series ecb.inflation_pct.it ecb.aaa_spot_pct.10y
    """
    from flows.running import run_flow
    from regwacc.sets.derivation import year_range

    if year is not None:
        year_range(year, year)
    outcome = run_flow("refresh", year=year, **_parameters(methods, series, flags))
    print_outcome(outcome, format_)


@click.command(context_settings=MORE_SERIES)
@click.argument("first", type=int)
@click.argument("last", type=int)
@run_options
def backfill(
    first: int,
    last: int,
    methods: tuple[str, ...],
    series: tuple[str, ...],
    format_: str,
    **flags: bool,
) -> None:
    """Pull once, then derive and store every year from FIRST to LAST.

    \b
    Example:
      regwacc backfill 2015 2027
      regwacc backfill 2010 2020 --method ee-2014 --method fi-2009 --offline
    """
    from flows.running import run_flow
    from regwacc.sets.derivation import year_range

    year_range(first, last)
    outcome = run_flow("backfill", first=first, last=last, **_parameters(methods, series, flags))
    rows = [
        {"method": result.method.name, "year": result.year, "status": result.status}
        | {
            "risk_free_pct": result.rows[0]["risk_free_pct"],
            "stored": stored,
            "lacking": result.lacking_in_short(),
        }
        for result, stored in outcome.sets
    ]
    hint = ["`regwacc show YEAR` says which years each input is missing, and how to supply them."]
    if not output.machine(format_, rows, {"notes": hint}):
        columns = dict(
            zip(rows[0], ["Method", "Year", "Status", "Rf", "Stored", "Missing"], strict=True)
        )
        output.echo()
        output.table(rows, columns, wrap={"lacking": 44, "stored": 10})
        output.notes(hint)
    output.exit_if_failed(outcome.failures)


@click.command()
@click.option(
    "--cron",
    default=ANNUAL,
    help=f'When the refresh runs.  [default: "{ANNUAL}", 20 March at 06:00]',
)
@click.option(
    "--timezone", default="UTC", show_default=True, help="Of the schedule, such as Europe/Tallinn."
)
@click.option(
    "--retry-days",
    type=click.IntRange(0),
    default=7,
    show_default=True,
    help="On how many later days a failed run is tried again.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=4200,
    show_default=True,
    help="Of our own server, if it is free.",
)
@strict_option
@methods_option()
def serve(
    cron: str, timezone: str, retry_days: int, port: int, strict: bool, methods: tuple[str, ...]
) -> None:
    """Run the refresh every year, until stopped.

    It uses your Prefect server (PREFECT_API_URL), or else starts one on 127.0.0.1 and stops it
    again. The backfill is deployed too, to be started from Prefect's pages.

    \b
    Example:
      regwacc serve --cron "0 6 1 4 *" --timezone Europe/Tallinn
    """
    import signal

    from flows.running import checked_methods
    from flows.server import prefect_server
    from warehouse.home import home

    names = checked_methods(methods)
    os.environ["REGWACC_HOME"] = str(home())
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    def prepare() -> None:
        from flows.serve import schedule

        schedule(cron, timezone)

    try:
        with prefect_server(prepare, lasting=True, port=port) as url:
            from flows.serve import schedule, serve

            # A run imports from its folder first, where the user may have a flows/ of their own.
            os.chdir(home())
            say(f"Prefect is at {url.removesuffix('/api')}. Ctrl-C stops serving.")
            # With none named, each run reads the home's settings as they are then.
            serve(schedule(cron, timezone), names if methods else [], retry_days, strict)
    except KeyboardInterrupt:
        say("Stopped.")
