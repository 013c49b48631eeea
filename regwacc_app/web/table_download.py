"""Turn a table of a rendered screen into CSV, so that a download is always what is shown."""

import re
from decimal import Decimal
from typing import Any

import lxml.html

from regwacc.errors import InputError
from regwacc.report.tabular import to_csv

BELOW = ".//*[@class='was' or @class='range' or (self::div and @class)]"  # a cell's second line
CAVEATS = "//main//*[@class='banner' or @class='doubt' or @class='problem' or ../@class='notes']"


def table_as_csv(page: bytes, table_id: str) -> tuple[str, str]:
    """Return a name and the text of a table. The screen's title and caveats follow its rows."""
    document = lxml.html.fromstring(page.decode())
    for control in document.xpath("//td//details | //td//form | //*[@class='banner']//a"):
        control.drop_tree()
    tables = document.xpath("//table[@id=$id]", id=table_id)
    if not tables:
        raise InputError("The screen has no such table, so there is nothing to download.")
    rows = []
    for row in tables[0].iter("tr"):
        below = [" ".join(map(_take_out, cell.xpath(BELOW))) for cell in row]
        rows += [list(map(_text, row)), *([below] if any(below) else [])]
    title = _text(document.find(".//title")).removesuffix(" · regwacc")
    rows += [[], [title], *([text] for text in map(_text, document.xpath(CAVEATS)) if text)]
    headings, *body = rows
    columns = [str(place) for place in range(max(map(len, rows)))]
    records = [dict(zip(columns, map(_value, row), strict=False)) for row in (headings, *body)]
    return f"{title} {table_id}", to_csv(records, columns).partition("\n")[2]


def _text(element: Any) -> str:
    return " ".join(element.text_content().split())


def _take_out(element: Any) -> str:
    text = _text(element)
    element.drop_tree()
    return text


def _value(text: str) -> str | Decimal:
    """Return a figure as a number. One with a mark, such as that for provisional, stays text."""
    is_number = re.fullmatch(r"[-−+]?(0|[1-9][\d,]*)(\.\d+)?", text)
    return Decimal(text.replace("−", "-").replace(",", "")) if is_number else text
