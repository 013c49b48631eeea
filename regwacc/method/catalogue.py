"""The shipped methods, as a list and as text to start a new method from."""

from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from regwacc.figures.formulas import Certainty
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import spans
from regwacc.method.decisions import every_rule
from regwacc.method.file import find, load_method, read_text, shipped
from regwacc.method.model import Method
from warehouse.home import now


@dataclass
class Catalogue(Tabular):
    """A table with one row for each shipped method."""

    methods: list[Method]
    year: int  # the year that `in_force` refers to

    def records(self) -> Records:
        return [
            {
                "method": method.name,
                "country": "" if method.header.open else method.header.country,
                "sectors": len(method.sectors),
                "published": ", ".join(map(str, method.header.published)),
                "title": method.header.title,
                "regulator": method.header.regulator,
                "currency": method.header.currency,
                "in_force": method.is_in_force(self.year),
                "years": spans(years, 2) if (years := _years_in_force(method)) else "",
                "tax_basis": method.header.formula.tax_basis,
                "terms": method.header.formula.wacc_terms,
                "certainty": ", ".join(certainties(method)),
            }
            for method in self.methods
        ]


def _years_in_force(method: Method) -> list[int]:
    decided = (range(d.years[0], d.years[1] + 1) for d in method.header.decisions)
    return sorted({*method.header.published, *(year for years in decided for year in years)})


def certainties(method: Method) -> list[str]:
    """Return the certainties of a method's formula and figures, the most certain first."""
    used = {method.header.formula.certainty, *(rule.certainty for rule in every_rule(method))}
    return [certainty for certainty in get_args(Certainty) if certainty in used]


def list_methods(year: int | None = None) -> Catalogue:
    """List the shipped methods, and say which are in force.

    Args:
        year: The year that the `in_force` column refers to. The default is the current year.

    Returns:
        A table with one row per method, with its country, regulator, basis and years in force.
    """
    return Catalogue([load_method(name) for name in shipped()], year or now().year)


def method_text(method: str | Path) -> str:
    """Return the text of a method's file, after validating it.

    Args:
        method: A shipped method's name, or the path of a method file.

    Returns:
        The TOML text as written, without merging in a file that it extends.

    Raises:
        InputError: If the method is unknown, or its file is unreadable or invalid.
    """
    load_method(method)
    return read_text(find(method))
