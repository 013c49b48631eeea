"""The `regwacc` command. Each command parses its options, calls the library and prints.

A command's module is imported when it is run, and the library's on first use, so that the quick
commands do not pay for Prefect, pandas or the report libraries.
"""

import importlib
import io
import sys
from collections.abc import Iterator, MutableMapping
from typing import Any

import click

from flows.progress import say

# By the section of --help, each command's module and function.
SECTIONS = {
    "In the browser": ["ui.ui"],
    "Get the data and store the sets": [
        "pipeline.refresh", "pipeline.backfill", "pipeline.serve", "data.import_", "data.loads",
        "data.withdraw", "data.status", "data.rebuild",
    ],
    "Read a set": [
        "sets.show", "sets.explain", "sets.diff", "compare.compare", "sets.report", "sets.methods",
        "sets.check", "data.sql",
    ],
    "Look ahead and abroad": ["ahead.outlook", "ahead.estimate"],
    "Test it against evidence": ["evidence.crosscheck", "evidence.beta"],
    "Turn it into a price": ["assets.assets", "assets.annuity"],
}  # fmt: skip


def _command(place: str) -> click.Command:
    module, _, function = place.partition(".")
    command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    return command


class OnDemand(MutableMapping[str, click.Command]):
    """The commands by name."""

    def __init__(self) -> None:
        places = (place for section in SECTIONS.values() for place in section)
        self.known: dict[str, str | click.Command] = {
            place.partition(".")[2].rstrip("_"): place for place in places
        }

    def __getitem__(self, name: str) -> click.Command:
        found = self.known[name]
        return _command(found) if isinstance(found, str) else found

    def __setitem__(self, name: str, command: click.Command) -> None:
        self.known[name] = command

    def __delitem__(self, name: str) -> None:
        del self.known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.known)

    def __len__(self) -> int:
        return len(self.known)


def commands_by_section() -> dict[str, list[click.Command]]:
    return {title: list(map(_command, places)) for title, places in SECTIONS.items()}


class Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in commands_by_section().items():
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
    commands=OnDemand(),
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
