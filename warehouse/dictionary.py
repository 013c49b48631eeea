"""Generate the data dictionary from the views' comments: `python -m warehouse.dictionary`."""

import sys
from pathlib import Path

import duckdb

from warehouse import schema

INTRODUCTION = """# Data dictionary

Made from the comments in `warehouse/views/`, which a DuckDB client shows too. A name that ends in
`_pct` is in per cent. The [SQL cookbook](sql.md) has queries.
"""


def dictionary() -> str:
    """Return the data dictionary as Markdown."""
    with duckdb.connect() as connection:
        schema.upgrade(connection, Path())
        views = connection.execute(
            "SELECT view_name, v.comment, "
            "list((column_name, data_type, c.comment) ORDER BY column_index) "
            "FROM duckdb_views() AS v JOIN duckdb_columns() AS c ON table_oid = view_oid "
            "WHERE NOT v.internal GROUP BY ALL ORDER BY view_name"
        ).fetchall()
    lines = [INTRODUCTION]
    for view, comment, columns in views:
        lines += [
            f"## {view}\n",
            f"{comment}\n",
            "| Column | Type | Meaning |",
            "| --- | --- | --- |",
        ]
        lines += [f"| `{name}` | {kind} | {meaning} |" for name, kind, meaning in columns]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.write(dictionary())
