"""How a newly derived set differs from a stored version."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from regwacc.errors import InputError
from regwacc.figures.results import COLUMNS, FIELDS
from regwacc.figures.tables import as_floats
from regwacc.figures.wording import InputName, Listing, Phrase
from regwacc.sets.parameter_set import ParameterSet
from warehouse.archive.entries import Version


def differences(old: Version, new: ParameterSet) -> list[str]:
    """List how a set differs from a stored one: in its WACCs or, if they agree, in the rest."""
    stored = {(row["sector"], row["bound"]): row for row in old.rows}
    pairs = [
        (row.subject, stored[row.sector, row.bound], as_floats(record))
        for row, record in zip(new.rows, new.records(), strict=True)
        if (row.sector, row.bound) in stored
    ]
    pairs.sort(key=lambda pair: -_move(*pair[1:]))  # a summary shows the first ones
    # A version from before a field was added has none of it, which is no change.
    added = [
        n
        for n in (*FIELDS, "tax_basis", "terms")
        if n not in COLUMNS and all(r.get(n) is not None for r in old.rows)
    ]
    for names in ["wacc_pct"], [*COLUMNS, "status"], added:
        changes: list[str] = [
            Phrase(
                "{row} {name} {was} -> {now}",
                "{row}, {name} from {was} to {now}",
                row=row,
                name=InputName(name),
                was=_shown(was.get(name)),
                now=_shown(now.get(name)),
            )
            for row, was, now in pairs
            for name in names
            if was.get(name) != now.get(name)
        ]
        if changes:
            return changes
    return [] if len(pairs) == len(stored) == len(new.rows) else ["it has other sectors"]


def _move(was: Mapping[str, Any], now: Mapping[str, Any]) -> float:
    return round(abs(float((now["wacc_pct"] or 0) - (was["wacc_pct"] or 0))), 8)


def _shown(value: Any) -> Any:
    if value is None:
        return "missing"
    return round(float(value), 10) if isinstance(value, Decimal | float) else value


def summarise_changes(changes: list[str]) -> str:
    """Summarise a list of changes as the first two and a count of the rest."""
    more = f", and {len(changes) - 2} more" if len(changes) > 2 else ""
    return Phrase("{first}{more}", first=Listing(changes[:2], ", "), more=more)


def why_out_of_date(version: Version, derive: Callable[[], ParameterSet]) -> str:
    """Say how far the set that `derive` gives is from a stored version, or return nothing."""
    try:
        current = derive()
    except InputError as error:
        return f"the set cannot be derived ({str(error).rstrip('.')})"
    if current.status == "missing":
        return "the set can no longer be derived"
    stored = {(row["sector"], row["bound"]): row["wacc_pct"] for row in version.rows}
    moves = {}
    for row in current.rows:
        was, now = stored.get((row.sector, row.bound)), row["wacc_pct"]
        if was is not None and now is not None and was != float(now):
            places = current.places("wacc_pct")
            moves[row.subject] = (
                f"{was:.{places}f}",
                current.shown(row, "wacc_pct"),
                100 * (float(now) - was),
            )
    changes: list[str] = [
        Phrase(
            "{row} from {was} to {now} ({points} bp)",
            row=row,
            was=was,
            now=now,
            points=f"{round(points, 2):+g}",
        )
        for row, (was, now, points) in sorted(moves.items(), key=lambda move: -abs(move[1][2]))
    ]
    if changes:
        return Phrase("the WACC moves for {rows}", rows=summarise_changes(changes))
    changes = differences(version, current)
    return Phrase("the set changes: {how}", how=summarise_changes(changes)) if changes else ""
