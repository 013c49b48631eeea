"""The `regwacc` command.

Every command imports its machinery inside its function, so that `--help` and the quick
commands do not pay for Prefect, pandas or the report libraries.
"""

import io
import sys
from typing import Any

import click

from flows.progress import say
from regwacc_app.cli import ahead, assets, compare, data, evidence, pipeline, sets, ui

GROUPS = {
    "In the browser": [ui.ui],
    "Get the data and store the sets": [
        pipeline.refresh,
        pipeline.backfill,
        pipeline.serve,
        data.import_,
        data.loads,
        data.withdraw,
        data.status,
        data.rebuild,
    ],
    "Read a set": [
        sets.show,
        sets.explain,
        sets.diff,
        compare.compare,
        sets.report,
        sets.methods,
        sets.check,
        data.sql,
    ],
    "Look ahead and abroad": [ahead.outlook, ahead.estimate],
    "Test it against evidence": [evidence.crosscheck, evidence.beta],
    "Turn it into a price": [assets.assets, assets.annuity],
}


class Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{c.name:<10}", c.get_short_help_str(70)) for c in commands])

    def invoke(self, ctx: click.Context) -> Any:
        """Our errors end in a message: status 2 for bad input, 1 for what could not be done."""
        from regwacc.errors import InputError, RegwaccError
        from sources.errors import BadInput, SourceError
        from warehouse.errors import QueryError, WarehouseError

        for stream in sys.stdout, sys.stderr:  # Windows would write a pipe in its own code page
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="replace")
        try:
            return super().invoke(ctx)
        except (RegwaccError, SourceError, WarehouseError) as error:
            say(f"Error: {error}")
            ctx.exit(2 if isinstance(error, InputError | BadInput | QueryError) else 1)


@click.group(
    "regwacc",
    cls=Commands,
    commands=[command for commands in GROUPS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nShell completion, for bash; zsh and fish go likewise:\n"
    '  eval "$(_REGWACC_COMPLETE=bash_source regwacc)"',
)
@click.version_option(package_name="regwacc", message="regwacc %(version)s")
def main() -> None:
    """A regulator's yearly cost of capital (WACC) from public market data, every digit traced.

    \b
    Example:
      regwacc refresh --best-effort
      regwacc explain 2020 water
    """
