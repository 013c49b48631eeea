"""Run a user's SQL while preventing it from writing to the home folder.

DuckDB's read-only mode protects only the database: `COPY ... TO` could still overwrite any file.
This module catches mistakes; it is not a sandbox.
"""

import contextlib
import json
import re
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb

from warehouse.database import Connection
from warehouse.errors import QueryError

PATH_SETTING = re.compile("director|path|output", re.I)
WRITES_A_LOG = re.compile(r"\benable_(logging|profiling)\s*\(", re.I)
READ_ONLY = re.compile(r"\(\s*read_only\s*\)", re.I)
EXPORTS = re.compile(r"\bexport\s+database\b", re.I)
WRITES_A_FILE = re.compile(r"\b(copy|export)\b", re.I)
AFTER_TO = re.compile(r"""\b(?:to|database)\s*\(?\s*('(?:[^']|'')*'|"[^"]*"|[\w.$?]+)""", re.I)


def execute(
    connection: Connection, query: str, home: Path, parameters: Sequence[Any] | None = None
) -> Connection:
    """Run each statement of `query`, raising QueryError for one that would write to `home`.

    The last statement receives the `parameters`, and the returned connection holds its result.
    """
    statements = connection.extract_statements(query)
    if not statements:
        raise QueryError("The query is empty.")
    spill = Path(tempfile.gettempdir(), f"regwacc-{uuid.uuid4().hex}")
    with contextlib.suppress(duckdb.NotImplementedException):  # an earlier query spilled to disk
        connection.execute("SET temp_directory = ?", [str(spill)])
    for statement in statements:
        bound = parameters if statement is statements[-1] else None
        overwrites = "overwrite" in statement.query.lower()  # OVERWRITE empties a whole folder
        for target in _targets(connection, statement, bound):
            if _touches(target, home.resolve(), overwrites):
                raise QueryError(
                    f"Writing to {target} would change regwacc's home folder, which SQL may not "
                    "do. Write to another place."
                )
        connection.execute(statement, bound)
    return connection


def _targets(
    connection: Connection, statement: duckdb.Statement, parameters: Sequence[Any] | None
) -> list[str]:
    """Return the paths that the statement may write to."""
    kind, text = statement.type.name, statement.query
    if WRITES_A_LOG.search(text):
        return [*re.findall("'([^']*)'", text), *_strings(parameters)]
    if kind == "SELECT" or (kind == "ATTACH" and READ_ONLY.search(text)):
        return []
    if not EXPORTS.search(text):  # merely planning an EXPORT creates its folder
        [(plan,)] = connection.execute("SELECT json_serialize_plan(?)", [text]).fetchall()
        if steps := json.loads(plan).get("plans"):
            return [path for step in steps for path in _written_by(step)]
    if not WRITES_A_FILE.search(text):
        return []
    # DuckDB gives no plan for EXPLAIN, PREPARE, a PIVOT or a statement with parameters.
    words = [word.strip("'\"").replace("''", "'") for word in AFTER_TO.findall(text)]
    return [*words, *_strings(parameters)] if set("$?") & set("".join(words)) else words


def _written_by(step: dict[str, Any]) -> list[str]:
    match step["type"]:
        case "LOGICAL_COPY_TO_FILE":
            return [step["file_path"]]
        case "LOGICAL_ATTACH" if not step["info"]["path"].startswith(":memory:"):
            return [step["info"]["path"]]
        case "LOGICAL_SET" if PATH_SETTING.search(step["name"]) and "search" not in step["name"]:
            return list(_strings(step["value"].get("value")))
    return []


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Path):
        yield str(value)
    elif isinstance(value, dict):
        yield from _strings(list(value.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _strings(item)


def _touches(target: str, home: Path, overwrites: bool) -> bool:
    try:
        path = Path(re.sub(r"^(file:(//)?|duckdb:|sqlite:)", "", target)).expanduser().resolve()
    except (OSError, ValueError, RuntimeError):
        return False
    return path.is_relative_to(home) or (overwrites and home.is_relative_to(path))
