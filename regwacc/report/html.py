"""The frame and the filters that our HTML pages share. Users' text is always escaped."""

from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from regwacc.figures.figure import plain, round_half_up
from regwacc.figures.wording import Reader

TEMPLATES = Path(__file__).parent / "templates"


def figure(value: Decimal | None, places: int | None = None) -> str:
    """To `places`, or else as it stands, with four at most."""
    if value is None:
        return "–"
    shown = plain(value, 4) if places is None else f"{round_half_up(value, places):f}"
    return shown.replace("-", "−")


def environment(*folders: Path) -> jinja2.Environment:
    """Its templates are those in `folders`, and then the reports' own."""
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters["figure"] = figure
    made.filters["words"] = jinja2.pass_context(lambda page, x: page["reader"].words(x))
    made.filters["sentence"] = jinja2.pass_context(lambda page, x: page["reader"].sentence(x))
    made.globals["version"] = version("regwacc")
    return made


def render_html(template: str, reader: Reader, **values: Any) -> str:
    return environment().get_template(template).render(reader=reader, **values)
