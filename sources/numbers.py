"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

from sources.sheets import Cell

BLANKS = {"", "-", "–", "—", ".", "..", ":", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
BLANKS |= {"--", "#n/a n/a", "#n/a invalid security", "#nv", "#puuttuu!", "#n/d", "#n/b"}
DECORATION = re.compile(r"[\s'’%€$£\u200b\ufeff]|eur$|^eur|usd$|^usd", re.I)
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or one and a bit
PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in BLANKS


def _bare(text: str) -> str:
    text = re.sub("[−–‐‑]", "-", DECORATION.sub("", text.strip()))
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def is_ambiguous(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(EITHER_WAY.fullmatch(_bare(cell)))


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark of the first cell that shows one beyond doubt, or nothing."""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and not is_ambiguous(cell):
            text = _bare(cell)
            mark = "," if text.rfind(",") > text.rfind(".") else "."
            if re.fullmatch(r"[-+]?[\d.,]*\d", text):
                return mark if text.count(mark) == 1 else ",."[mark == ","]
    return ""


def number(cell: Cell, mark: str = "") -> float:
    """NaN for a blank, ValueError for what is no number.

    `mark` is the decimal mark where the other one may group thousands. Without it, as for
    rates, either is a decimal mark.
    """
    if type(cell) in (int, float):
        value = float(cell)
    elif not isinstance(cell, str):
        raise ValueError(cell)
    elif mark != "," and PLAIN.fullmatch(cell):
        value = float(cell)
    elif is_blank(cell):
        return math.nan
    else:
        text = _bare(cell)
        group = {",": ".", ".": ","}.get(mark)
        if group and re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{mark}\d*)?", text):
            text = text.replace(group, "")
        if not PLAIN.fullmatch(text := text.replace(",", ".")):
            raise ValueError(cell)
        value = float(text)
    if not abs(value) < 1e18:
        raise ValueError(cell)
    return value


def fewest_places(cells: Iterable[Cell]) -> int:
    """The decimals that every number is written with. Only text shows its zeros at the end."""
    written = (cell if isinstance(cell, str) else "" for cell in cells if not is_blank(cell))
    decimals = (re.search(r"[.,](\d+)\D*$", text) for text in written)
    return min((len(match[1]) if match else 0 for match in decimals), default=0)
