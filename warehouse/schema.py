"""Migrate the tables, and recreate the views and bundled figures whenever they change."""

import zlib
from pathlib import Path

from duckdb import CatalogException, DuckDBPyConnection

from warehouse import bundled
from warehouse.errors import WarehouseError

MIGRATIONS = Path(__file__).parent / "migrations"
VIEWS = Path(__file__).parent / "views"


def migrations() -> list[Path]:
    """Return the numbered migration scripts in order."""
    return sorted(MIGRATIONS.glob("*.sql"))


def version(connection: DuckDBPyConnection, path: Path) -> int:
    """Return the schema version, or 0 for a database without our tables.

    A version newer than this release knows raises WarehouseError.
    """
    try:  # asking the catalogue first would take ten times as long
        stored = int(connection.execute("SELECT max(version) FROM schema_version").fetchall()[0][0])
    except CatalogException:
        return 0
    if stored > len(migrations()):
        raise WarehouseError(
            f"{path}: written by a newer regwacc (schema version {stored}; this one knows "
            f"{len(migrations())}). It is untouched. Upgrade regwacc."
        )
    return stored


def upgrade(connection: DuckDBPyConnection, path: Path) -> None:
    """Apply pending migrations and refresh the views; call this inside a transaction."""
    # Check the catalogue here, because a failing query would abort the transaction.
    has_ours = connection.execute("FROM duckdb_tables() WHERE table_name = 'schema_version'")
    start = version(connection, path) if has_ours.fetchall() else 0
    for number, script in enumerate(migrations()[start:], start + 1):
        connection.execute(script.read_text("utf-8"))
        connection.execute("UPDATE schema_version SET version = ?, views_checksum = 0", [number])
    views = [script.read_text("utf-8") for script in sorted(VIEWS.glob("*.sql"))]
    checksum = zlib.crc32("".join([*views, bundled.PATH.read_text("utf-8")]).encode())
    if connection.execute("SELECT views_checksum FROM schema_version").fetchone() == (checksum,):
        return
    for view in views:
        connection.execute(view)
    connection.execute("DELETE FROM bundled_figures")
    connection.execute(
        "INSERT INTO bundled_figures BY NAME FROM read_csv(?, header = true, all_varchar = true)",
        [str(bundled.PATH)],
    )
    connection.execute("UPDATE schema_version SET views_checksum = ?", [checksum])
