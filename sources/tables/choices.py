"""The user's column choices, given with `--column NAME=HEADING`."""

from collections.abc import Iterable, Sequence

from sources.errors import BadInput
from sources.tables import vocabulary

SHOWN_HEADINGS = 25


class Choices:
    """The column choices of one command, each applying to every file that has its heading.

    A heading may be given by position, as `#3`. An empty heading means there is no such column.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self.pairs = [(name.strip(), heading.strip()) for name, heading in pairs]
        self._used: set[tuple[str, str]] = set()
        self._names: dict[str, None] = {}
        self._seen: dict[str, None] = {}

    def places(self, name: str, spellings: Sequence[str], titles: Sequence[str]) -> list[int]:
        """Return the indexes of the `titles` chosen as `name` or as one of its `spellings`."""
        self._names[name] = None
        chosen = []
        for pair in self._pairs_for([name, *spellings]):
            if matching := [i for i, title in enumerate(titles) if _is_named(pair[1], title, i)]:
                exact = [i for i in matching if titles[i] == pair[1]]
                chosen += exact or matching
        return list(dict.fromkeys(chosen))

    def is_absent(self, name: str) -> bool:
        """Return whether the user said that there is no column `name`; mark that as used."""
        pairs = [pair for pair in self._pairs_for([name]) if not pair[1]]
        self._used.update(pairs)
        return bool(pairs)

    def mark_used(self, name: str, spellings: Sequence[str], titles: Sequence[str]) -> None:
        """Record the choices that match `titles`, once those are known to be a header."""
        self._seen.update(dict.fromkeys(filter(None, titles)))
        for pair in self._pairs_for([name, *spellings]):
            if any(_is_named(pair[1], title, i) for i, title in enumerate(titles)):
                self._used.add(pair)

    def check_all_used(self) -> None:
        """Raise BadInput if a choice matched no table.

        Such a choice is a mistake, and the result would not be what the user asked for.
        """
        for name, heading in self.pairs:
            if (name, heading) not in self._used:
                raise BadInput(
                    f'--column "{name}={heading}" fits no table. The name is one of '
                    f"{', '.join(self._names) or 'none here'}. {found_headings(list(self._seen))}"
                )

    def _pairs_for(self, spellings: Sequence[str]) -> list[tuple[str, str]]:
        keys = set(map(vocabulary.key, spellings))
        return [pair for pair in self.pairs if vocabulary.key(pair[0]) in keys]


def _is_named(heading: str, title: str, place: int) -> bool:
    if heading == f"#{place + 1}" or (heading and heading == title):
        return True
    return bool(vocabulary.key(heading)) and vocabulary.key(heading) == vocabulary.key(title)


def found_headings(titles: Sequence[str]) -> str:
    """Return a sentence that lists a table's headings, for an error message."""
    shown = [f'"{title[:60]}"' for title in titles if title]
    more = f" and {len(shown) - SHOWN_HEADINGS} more" if len(shown) > SHOWN_HEADINGS else ""
    return f"The headings found: {', '.join(shown[:SHOWN_HEADINGS]) or 'none'}{more}."


def option(name: str, heading: str = "HEADING") -> str:
    """Return the `--column` option that assigns `heading` to `name`, for use in a message."""
    return f'--column "{name}={heading}"'
