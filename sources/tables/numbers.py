"""Parse numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

Cell = Any  # as in sources.tables.sheets, which the quick commands do not load

BLANKS = {"", "-", "–", "—", ".", "..", ":", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
BLANKS |= {"--", "#n/a n/a", "#n/a invalid security", "#nv", "#puuttuu!", "#n/d", "#n/b"}
DECORATION = re.compile(r"[\s'’%€$£\u200b\ufeff]|eur$|^eur|usd$|^usd", re.I)
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or one and a bit
PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)
MINUS = re.compile("[−–‐‑]")
SMALLEST, LARGEST, LONGEST_TEXT = 1e-99, 1e18, 60


def is_blank(cell: Cell) -> bool:
    """Return whether a cell is empty or holds a missing-value marker such as "n/a"."""
    return isinstance(cell, str) and cell.strip().lower() in BLANKS


def _bare(text: str) -> str:
    text = MINUS.sub("-", DECORATION.sub("", text.strip()))
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def is_ambiguous(cell: Cell) -> bool:
    """Return whether a cell such as 1,234 may hold a decimal or a thousands separator."""
    return isinstance(cell, str) and bool(EITHER_WAY.fullmatch(_bare(cell)))


def decimal_mark(cells: Iterable[Cell]) -> str:
    """Return the decimal mark of the first cell that shows it unambiguously, or ""."""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and not is_ambiguous(cell):
            text = _bare(cell)
            mark = "," if text.rfind(",") > text.rfind(".") else "."
            if re.fullmatch(r"[-+]?[\d.,]*\d", text):
                return mark if text.count(mark) == 1 else ",."[mark == ","]
    return ""


def number(cell: Cell, mark: str = "") -> float:
    """Parse a cell as a number, returning NaN if it is blank and raising ValueError if invalid.

    `mark` is the decimal mark, in which case the other mark may group thousands. Without it, as for
    rates, both the comma and the point are decimal marks.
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
    if not abs(value) < LARGEST:
        raise ValueError(cell)
    return value


def typed_number(given: object, is_amount: bool = False) -> Decimal:
    """Parse a number typed in an option or a field, or raise ValueError with the reason.

    It may have a decimal comma and a per cent sign. A rate has no thousands, but with `is_amount` a
    number such as 1,250 is rejected as ambiguous.
    """
    text = MINUS.sub("-", str(given).strip().rstrip("% "))
    if is_amount and len(text.partition(",")[2]) == 3:
        raise ValueError(f'"{given}" may hold a decimal mark or a thousands mark.')
    if not PLAIN.fullmatch(text := text.replace(",", ".")):
        raise ValueError(f'"{given}" is not a usable number.')
    value = float(text)
    is_tiny = "e" in text.lower() and abs(value) < SMALLEST
    if not abs(value) < LARGEST or len(text) > LONGEST_TEXT:
        raise ValueError(f'"{given}" is implausibly large or long.')
    return Decimal(0) if is_tiny else Decimal(f"{Decimal(text):f}")


def fewest_places(cells: Iterable[Cell]) -> int:
    """Return the smallest number of decimals written in any cell.

    Only text cells show their trailing zeros, so any other cell counts as having none.
    """
    written = (cell if isinstance(cell, str) else "" for cell in cells if not is_blank(cell))
    decimals = (re.search(r"[.,](\d+)\D*$", text) for text in written)
    return min((len(match[1]) if match else 0 for match in decimals), default=0)
