"""Options and parameter types that several commands share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from sources.tables.numbers import typed_number

if TYPE_CHECKING:
    from regwacc.method.model import Method

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

FILE = click.Path(path_type=Path)  # not validated here: the library reports bad paths
DEFAULT_METHOD = "ee-2019"
METHOD_HELP = f"A shipped name, or a file's path.  [default: the home's, or {DEFAULT_METHOD}]"


class Number(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """A parameter type for a bounded number, which accepts a decimal comma and a per cent sign."""

    name = "number"

    def __init__(self, low: float = -math.inf, high: float = math.inf) -> None:
        self.low, self.high = low, high

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            number = float(typed_number(value, is_amount=self.high == math.inf))
        except ValueError as error:
            self.fail(str(error), param, ctx)
        if not self.low <= number <= self.high:
            self.fail(f"{value} is not from {self.low:g} to {self.high:g}.", param, ctx)
        return number


PER_CENT = Number(-50, 100)


def all_of(*decorators: Decorator) -> Decorator:
    """Combine several option decorators into one."""

    def apply(command: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _complete_method(ctx: click.Context, param: click.Parameter, start: str) -> list[Any]:
    from click.shell_completion import CompletionItem

    from regwacc.method.file import shipped

    return [name for name in shipped() if name.startswith(start)] or [CompletionItem(start, "file")]


def _default_method() -> str:
    from regwacc.settings import default_method

    return default_method()


def pairs(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    """Parse an option's NAME=VALUE texts. Of two values for one name in --set, the last counts."""
    parts = [text.partition("=") for text in given]
    if bad := [name for name, sign, _ in parts if not sign]:
        raise click.BadParameter(f'"{bad[0]}" is not NAME=VALUE, as in gearing_pct=60.')
    names = [name.strip() for name, _, _ in parts]
    for name in names:
        if names.count(name) > 1 and (param.name == "vary" or name.endswith(("+", "-"))):
            raise click.BadParameter(f"{name.rstrip('+-')} is given twice.")
    return {name: value for name, (_, _, value) in zip(names, parts, strict=True)}


def _columns(
    ctx: click.Context, param: click.Parameter, given: tuple[str, ...]
) -> list[tuple[str, str]]:
    pairs = [text.partition("=") for text in given]
    if bad := [name for name, sign, _ in pairs if not (sign and name)]:
        raise click.BadParameter(f'"{bad[0]}" is not NAME=HEADING, as in "close=Last price".')
    return [(name, heading) for name, _, heading in pairs]


def column_option(names: str) -> Decorator:
    return click.option(
        "--column",
        "columns",
        metavar="NAME=HEADING",
        multiple=True,
        callback=_columns,
        help=f"Say which column is which, by its heading or as #3. NAME is {names}.",
    )


def methods_option(help: str = f"May be repeated. {METHOD_HELP}") -> Decorator:
    return click.option(
        "--method",
        "methods",
        metavar="M",
        multiple=True,
        shell_complete=_complete_method,
        help=help,
    )


method_option = click.option(
    "--method",
    metavar="M",
    default=_default_method,
    shell_complete=_complete_method,
    help=METHOD_HELP,
)
format_option = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print the result.",
)
strict_option = click.option(
    "--strict", is_flag=True, help="Store only final sets, and fail otherwise."
)
what_if_option = click.option(
    "--set",
    "overrides",
    metavar="NAME=VALUE",
    multiple=True,
    callback=pairs,
    help="A what-if: an input's name, alone or as SECTOR.NAME. NAME+=VALUE and NAME-=VALUE shift "
    "it. May be repeated.",
)
asset_base_option = click.option(
    "--asset-base", metavar="AMOUNT", help="Add what each change is worth a year on this base."
)
as_of_option = click.option(
    "--as-of",
    metavar="DATE",
    help="Use what was known at the end of this day, or at this time (UTC).",
)
set_options = all_of(method_option, what_if_option, as_of_option)


def output_option(help: str, required: bool = False) -> Decorator:
    return click.option(
        "-o", "--output", "path", metavar="FILE", type=FILE, required=required, help=help
    )


def _version(given: str | None) -> int | str | None:
    if given is None or given == "last":
        return given
    if not given.isdecimal():
        raise click.BadParameter(f'"{given}" is neither a version\'s number nor last.')
    return int(given)


def stored_option(help: str, multiple: bool = False) -> Decorator:
    """Return the --stored option, which takes a version's number or `last`."""

    def versions(ctx: click.Context, param: click.Parameter, given: Any) -> Any:
        return [_version(text) for text in given] if multiple else _version(given)

    return click.option(
        "--stored", metavar="N|last", multiple=multiple, callback=versions, help=help
    )


current_option = click.option(
    "--current",
    is_flag=True,
    help="Derive the set from today's data, even if a version is approved.",
)
version_options = all_of(
    stored_option("A stored version, as it was stored, in place of the set that applies now."),
    current_option,
)


yield_options = all_of(
    click.option("--yield", "yield_pct", metavar="PCT", help="For the months that are not known."),
    click.option(
        "--shift", "shift_bp", metavar="BP", help="Or: basis points above the newest yield."
    ),
)
region_option = click.option("--region", help="Of the industry's figures.  [default: Global]")
open_method_options = all_of(
    click.option("--country", metavar="CC", help="For an open method, such as estimate."),
    click.option("--industry", metavar="NAME", help="The industry for an open method."),
    click.option("--region", help="The region for an open method."),
)


def filled_in(method: str, options: dict[str, Any]) -> "str | Method":
    """Pop the country, industry and region from `options`, and fill in the method with any."""
    blanks = {name: options.pop(name) for name in ("country", "industry", "region")}
    if not any(blanks.values()):
        return method
    return regwacc.open_method(method, **blanks, progress=say)
