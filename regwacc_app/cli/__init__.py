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

# Each command as "module.function", grouped by its section of --help.
SECTIONS = {
    "In the browser": ["ui.ui"],
    "Get the data": [
        "pipeline.refresh", "pipeline.backfill", "pipeline.serve", "data.import_", "data.series",
        "data.loads", "data.withdraw", "data.status", "data.rebuild",
    ],
    "Decide a set, and let others check it": [
        "records.store", "records.sets", "records.approve", "records.revoke", "records.pack",
        "records.verify",
    ],
    "Read a set": [
        "sets.show", "sets.explain", "sets.diff", "sensitivity.sensitivity", "compare.compare",
        "sets.report", "sets.methods", "sets.check", "data.sql",
    ],
    "Look ahead and abroad": ["ahead.outlook", "ahead.estimate"],
    "Test it against evidence": ["evidence.crosscheck", "evidence.beta"],
    "Turn it into a price": ["assets.assets", "assets.annuity"],
}  # fmt: skip


def _command(target: str) -> click.Command:
    module, _, function = target.partition(".")
    command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    return command


class LazyCommands(MutableMapping[str, click.Command]):
    """A mapping of names to commands that imports a command's module on first use."""

    def __init__(self) -> None:
        targets = (target for section in SECTIONS.values() for target in section)
        self.entries: dict[str, str | click.Command] = {
            target.partition(".")[2].rstrip("_"): target for target in targets
        }

    def __getitem__(self, name: str) -> click.Command:
        entry = self.entries[name]
        return _command(entry) if isinstance(entry, str) else entry

    def __setitem__(self, name: str, command: click.Command) -> None:
        self.entries[name] = command

    def __delitem__(self, name: str) -> None:
        del self.entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)


def commands_by_section() -> dict[str, list[click.Command]]:
    return {title: list(map(_command, targets)) for title, targets in SECTIONS.items()}


class Commands(click.Group):
    """The top-level group, which lists commands by section and reports the library's errors."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in commands_by_section().items():
            with formatter.section(title):
                formatter.write_dl([(f"{c.name:<11}", c.get_short_help_str(70)) for c in commands])

    def invoke(self, ctx: click.Context) -> Any:
        """Run a command and report our errors: exit status 2 for bad input, otherwise 1."""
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
    commands=LazyCommands(),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nShell completion, for bash; zsh and fish go likewise:\n"
    '  eval "$(_REGWACC_COMPLETE=bash_source regwacc)"',
)
@click.version_option(package_name="regwacc", message="regwacc %(version)s")
def main() -> None:
    """Derive a regulator's yearly cost of capital (WACC) from public data, every digit traced.

    \b
    Example:
      regwacc refresh --best-effort
      regwacc explain 2020 water
    """
