"""What the user has settled with `--column NAME=HEADING`."""

from collections.abc import Iterable, Sequence

from sources.errors import BadInput
from sources.tables import vocabulary

SHOWN_HEADINGS = 25


class Choices:
    """They hold for every file of a command, each for the files that have its heading.

    A heading may be given by its place, as `#3`. An empty one says that there is no such column.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self.pairs = [(name.strip(), heading.strip()) for name, heading in pairs]
        self._used: set[tuple[str, str]] = set()
        self._names: dict[str, None] = {}
        self._seen: dict[str, None] = {}

    def places(self, name: str, spellings: Sequence[str], titles: Sequence[str]) -> list[int]:
        """The columns that were chosen as `name`, which the user may write in these `spellings`."""
        self._names[name] = None
        found = []
        for pair in self._pairs_for([name, *spellings]):
            if own := [i for i, title in enumerate(titles) if _is_named(pair[1], title, i)]:
                exact = [i for i in own if titles[i] == pair[1]]
                found += exact or own
        return list(dict.fromkeys(found))

    def denies(self, name: str) -> bool:
        pairs = [pair for pair in self._pairs_for([name]) if not pair[1]]
        self._used.update(pairs)
        return bool(pairs)

    def mark_used(self, name: str, spellings: Sequence[str], titles: Sequence[str]) -> None:
        """Once it is settled that these are a table's headings."""
        self._seen.update(dict.fromkeys(filter(None, titles)))
        for pair in self._pairs_for([name, *spellings]):
            if any(_is_named(pair[1], title, i) for i, title in enumerate(titles)):
                self._used.add(pair)

    def check_all_used(self) -> None:
        """A choice that fits nothing is a slip, and the result would not be what was asked for."""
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
    shown = [f'"{title[:60]}"' for title in titles if title]
    more = f" and {len(shown) - SHOWN_HEADINGS} more" if len(shown) > SHOWN_HEADINGS else ""
    return f"The headings found: {', '.join(shown[:SHOWN_HEADINGS]) or 'none'}{more}."


def option(name: str, heading: str = "HEADING") -> str:
    return f'--column "{name}={heading}"'
