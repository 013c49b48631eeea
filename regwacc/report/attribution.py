"""The credit that the publishers ask for, and their terms."""

from collections.abc import Iterable

from regwacc.figures.figure import Origin
from regwacc.sets.parameter_set import ParameterSet
from sources.catalogue.names import declared_key, entry_of, publisher_of
from sources.catalogue.series import PUBLISHERS
from warehouse.layouts import RATE_MEASURES

CREDITS = {publisher.title: publisher.credit for publisher in PUBLISHERS.values()}


def attribution(origins: Iterable[Origin], series: Iterable[str] = ()) -> list[str]:
    """Credit each publisher whose data is used, also as a bundled figure, and then its `series`."""
    named = " ".join(f"{origin.publisher} {origin.citation}" for origin in set(origins))
    credits = [credit for publisher, credit in CREDITS.items() if publisher in named]
    for name in series:
        if entry := entry_of(name):
            credits.append(f"{entry.family.credit} {entry.family.terms}".strip())
        elif key := declared_key(name):
            credits.append(f"{PUBLISHERS[publisher_of(name)].title}: the series {key}.")
    return list(dict.fromkeys(credits))


def series_in(result: ParameterSet) -> list[str]:
    """Return the names of the publishers' series that a set's figures come from."""
    names: dict[str, None] = {}
    for figure in result.figures():
        if figure.origin and figure.origin.publisher.lower() in PUBLISHERS:
            name = figure.series
            # The rules for yields and EURIBOR name a series without its publisher.
            if name.partition(".")[0] in RATE_MEASURES.values():
                name = f"{figure.origin.publisher.lower()}.{name}"
            names[name] = None
    return list(names)
