"""Version 0.1's functions for importing and rebuilding."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from regwacc.intake.importing import take_all_in
from regwacc.intake.load import Loaded, load
from regwacc.intake.rebuilding import rebuild_tables
from warehouse.errors import WarehouseError


def import_files(paths: Sequence[Path], edition: date | None) -> tuple[list[Loaded], list[str]]:
    """Import files, and return the loads and the reasons why any other files were rejected."""
    arrivals, refusals = take_all_in(paths, edition)
    results = load(arrivals) if arrivals else []
    refusals += [result.refused for result in results if result.refused]
    return [result for result in results if not result.refused], refusals


def rebuild() -> int:
    """Rebuild the market tables from the archive, and return the number of loads."""
    result = rebuild_tables()
    if result.failures:
        raise WarehouseError(" ".join(result.failures))
    return result.loads
