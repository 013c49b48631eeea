"""Rows as CSV and JSON, for the files in out/ and for the command line."""

import csv
import io
import json
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

Record = Mapping[str, Any]

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _plain(value: Any) -> Any:
    """Convert a value to JSON's own types."""
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, str | int):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def to_json(rows: Sequence[Record], about: Record) -> str:
    return json.dumps(_plain({**about, "rows": rows}), indent=2, ensure_ascii=False) + "\n"


def _csv_cell(value: Any) -> Any:
    """Convert a value for CSV, adding an apostrophe to text that would run as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(FORMULA_STARTS) else value
    if isinstance(value, Decimal) and -int(value.as_tuple().exponent) <= 15:
        return f"{value:f}"
    return _plain(value)


def to_csv(rows: Sequence[Record], columns: Sequence[str] = ()) -> str:
    columns = columns or list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue()
