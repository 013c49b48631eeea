"""The `ui` command, which serves the web pages."""

import click

from regwacc_app.cli.options import methods_option


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8347,
    show_default=True,
    help="On 127.0.0.1; 0 for any free one.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@methods_option("A file of your own to offer too. May be repeated.")
def ui(port: int, no_browser: bool, methods: tuple[str, ...]) -> None:
    """Open regwacc in the browser, until Ctrl-C.

    \b
    Example:
      regwacc ui
      regwacc ui --method mine.toml
    """
    from regwacc_app.web.server import serve

    serve(methods, port, open_browser=not no_browser)
