"""The choices of what a report holds. It imports nothing that is slow."""

from collections.abc import Sequence
from dataclasses import dataclass

from regwacc.analysis.worth import Amount, asset_base_of
from regwacc.arguments import one_of, several
from regwacc.errors import InputError

# What may follow page one, in its order, with each section's title.
SECTIONS = {
    "parameters": "The parameters",
    "history": "Over the years",
    "sensitivity": "What the result depends on",
    "outlook": "The outlook",
    "market": "The allowed cost of debt against the market",
    "observations": "Appendix: the observations",
    "sources": "Sources",
}


@dataclass(frozen=True)
class Layout:
    """What a user asks of a report, beyond the set."""

    summary: bool = False
    sections: Sequence[str] | str | None = None
    asset_base: Amount | None = None

    def check(self, ending: str) -> None:
        """Raise InputError if these choices are invalid, or do not go with a kind of file."""
        if self.summary and self.sections is not None:
            raise InputError("--summary is page one alone, so it takes no --sections.")
        if ending == ".xlsx" and (self.summary or self.sections is not None):
            raise InputError("--summary and --sections are for a .docx or an .html file.")
        asset_base_of(self.asset_base)
        self.chosen(ending)

    def chosen(self, ending: str, is_past: bool = False) -> list[str]:
        """Return the names of the sections that follow page one.

        Unless it is asked for, a Word file has no comparison with the market, which hands an
        appellant an argument. Nor has it an outlook if the set's year `is_past`.
        """
        if self.sections is None:
            on_request = ["market", "outlook"] if is_past else ["market"]
            return [name for name in SECTIONS if ending != ".docx" or name not in on_request]
        parts = (
            part.strip().lower() for text in several(self.sections) for part in text.split(",")
        )
        names = list(filter(None, parts))
        for name in names:
            one_of("A section", name, [*SECTIONS, "all"])
        return list(SECTIONS) if "all" in names else names
