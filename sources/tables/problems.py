"""The message that refuses a table, with its bad rows grouped by cause."""

import re
from collections.abc import Mapping, Sequence

from sources.errors import BadInput

SHOWN_OF_A_CAUSE, MOST_CAUSES = 3, 6
PARTICULARS = re.compile(r'"[^"]*"|[-+]?\d[\d.,:/e+-]*')  # what differs between rows of one cause


def refusal(
    where: str, problems: Mapping[int, Sequence[str]], shown: int = SHOWN_OF_A_CAUSE
) -> BadInput:
    """Return the error for these problems, which are given by line."""
    causes: dict[str, dict[int, str]] = {}
    for line, texts in sorted(problems.items()):
        text = "; ".join(texts)
        causes.setdefault(PARTICULARS.sub("", text), {})[line] = f"line {line}: {text}"
    groups = list(causes.values())
    if len(problems) == 1:
        return BadInput(f"{where}, {next(iter(groups[0].values()))}.")
    lines = [f"{where}: {len(problems):,} bad rows."]
    for rows in groups[:MOST_CAUSES]:
        lines += list(rows.values())[:shown]
        if (more := len(rows) - shown) > 0:
            lines.append(f"and {more:,} more of this kind, up to line {max(rows)}")
    if others := [line for rows in groups[MOST_CAUSES:] for line in rows]:
        lines.append(f"and {len(others):,} more of other kinds, from line {min(others)}")
    return BadInput("\n  ".join(lines))
