"""Storage of parameter sets. A set that differs from the last one becomes its next version."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from warehouse.database import Connection
from warehouse.home import now


class StoredSet(NamedTuple):
    method: str
    year: int
    status: str
    notes: list[str]
    definition: str
    fingerprint: str
    rows: Sequence[Mapping[str, Any]]


class Version(NamedTuple):
    number: int
    stored_at: datetime
    set: StoredSet


def versions(connection: Connection | None, method: str | None = None) -> list[Version]:
    """Return the stored versions of one method or of all, by method, year and version."""
    if connection is None:
        return []
    rows = connection.execute(
        """
        SELECT version, stored_at, method, year, v.status, notes, definition, fingerprint, rows
        FROM set_versions AS v JOIN (
            SELECT method, year, version, list(r ORDER BY position) AS rows
            FROM set_rows AS r GROUP BY ALL
        ) USING (method, year, version)
        WHERE method = coalesce(?, method) ORDER BY method, year, version
        """,
        [method],
    ).fetchall()
    return [Version(number, stored_at, StoredSet(*rest)) for number, stored_at, *rest in rows]


def newest(connection: Connection | None) -> list[StoredSet]:
    """Return the last stored version of each method and year."""
    last = {(stored.method, stored.year): stored for _, _, stored in versions(connection)}
    return list(last.values())


def definitions(connection: Connection | None) -> dict[str, list[str]]:
    """Map each method's name to the definitions behind its stored sets, newest last."""
    sql = (
        "SELECT method, list(definition ORDER BY stored_at) FROM set_versions GROUP BY 1 ORDER BY 1"
    )
    return dict(connection.execute(sql).fetchall()) if connection else {}


def method_files(connection: Connection | None) -> dict[str, str]:
    """Map the path of each user's method file to the name that its sets are stored under."""
    sql = "SELECT path, method FROM method_files"
    return dict(connection.execute(sql).fetchall()) if connection else {}


def set_method_file(connection: Connection, method: str, path: str) -> None:
    connection.execute("DELETE FROM method_files WHERE path = ?", [path])
    connection.execute("INSERT INTO method_files VALUES (?, ?)", [method, path])


def store(connection: Connection, sets: Sequence[StoredSet]) -> list[tuple[int, bool]]:
    """Store the sets that changed, and return each set's version and whether it is new."""
    import pandas as pd

    last = {
        (method, year): (version, fingerprint)
        for method, year, version, fingerprint in connection.execute(
            "SELECT method, year, version, fingerprint FROM set_versions ORDER BY version"
        ).fetchall()
    }
    outcomes, added, rows = [], [], []
    for new in sets:
        version, fingerprint = last.get((new.method, new.year), (0, ""))
        if is_new := fingerprint != new.fingerprint:
            version += 1
            last[new.method, new.year] = version, new.fingerprint
            added.append(new._asdict() | {"version": version, "stored_at": now()})
            key = {"method": new.method, "year": new.year, "version": version}
            rows += [{**key, "position": i, **row} for i, row in enumerate(new.rows)]
        outcomes.append((version, is_new))
    if added:
        frames = pd.DataFrame(added).drop(columns="rows"), pd.DataFrame(rows)
        for table, frame in zip(("set_versions", "set_rows"), frames, strict=True):
            connection.register("incoming", frame)
            connection.execute(f"INSERT INTO {table} BY NAME FROM incoming")
            connection.unregister("incoming")
    return outcomes
