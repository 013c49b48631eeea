"""The shipped methods, as a list and as text to start from."""

from dataclasses import dataclass
from pathlib import Path

from regwacc.figures.tables import Records, Tabular
from regwacc.method.file import find, load_method, read_text, shipped
from regwacc.method.model import Method


@dataclass
class Catalogue(Tabular):
    methods: list[Method]

    def records(self) -> Records:
        return [
            {
                "method": method.name,
                "country": method.header.country,
                "sectors": len(method.sectors),
                "published": ", ".join(map(str, method.header.published)),
                "title": method.header.title,
            }
            for method in self.methods
        ]


def list_methods() -> Catalogue:
    return Catalogue([load_method(name) for name in shipped()])


def method_text(method: str | Path) -> str:
    """The file, once it has passed the checks."""
    load_method(method)
    return read_text(find(method))
