"""SDMX rows that say that an observation is deleted."""

from collections.abc import Hashable, Sequence


def is_deletion(action: str) -> bool:
    """`D`, `Delete` or `D: Delete`."""
    return action.split(":")[0].strip().lower() in ("d", "delete")


def standing(
    series: Sequence[Hashable], periods: Sequence[str], deletes: Sequence[bool]
) -> list[bool]:
    """Which rows hold after the last. A deletion with no period is of the whole series."""
    deleted: set[tuple[Hashable, str]] = set()
    holds = []
    for key, period, is_deleted in reversed(list(zip(series, periods, deletes, strict=True))):
        if is_deleted:
            deleted.add((key, period))
        holds.append((key, period) not in deleted and (key, "") not in deleted)
    return holds[::-1]


def on_deletions(where: str, count: int) -> list[str]:
    said = (
        f"{where}: rows marked as deleted, and not loaded: {count}. Stored values stay as they are."
    )
    return [said] if count else []
