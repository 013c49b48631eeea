"""The template environment and filters that the HTML pages share. Text is always escaped."""

from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from regwacc.figures.figure import plain, round_half_up
from regwacc.figures.wording import Reader

TEMPLATES = Path(__file__).parent / "templates"


def figure(value: Decimal | None, places: int | None = None) -> str:
    """Format a value to `places` decimals, or by default with its own, up to four."""
    if value is None:
        return "–"
    shown = plain(value, 4) if places is None else f"{round_half_up(value, places):f}"
    return shown.replace("-", "−")


def environment(*folders: Path) -> jinja2.Environment:
    """Return a Jinja environment that searches `folders` and then the reports' own templates."""
    env = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.filters["figure"] = figure
    env.filters["words"] = jinja2.pass_context(lambda page, x: page["reader"].words(x))
    env.filters["sentence"] = jinja2.pass_context(lambda page, x: page["reader"].sentence(x))
    env.filters["said"] = str  # a screen rewords a message for its own fields
    env.globals["version"] = version("regwacc")
    return env


def render_html(template: str, reader: Reader, **values: Any) -> str:
    return environment().get_template(template).render(reader=reader, **values)
