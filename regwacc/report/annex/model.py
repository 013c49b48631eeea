"""The parts that a document is made of. They hold finished text, so a renderer decides no word."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from regwacc.report.drawing import Chart

CHARACTERS_A_LINE = 112  # of small print, across a page


@dataclass(frozen=True)
class Value:
    """A table's cell that holds a figure."""

    text: str
    is_main: bool = False
    is_provisional: bool = False

    @property
    def mark(self) -> str:
        """The mark that points to the footnote on provisional figures, or nothing."""
        return "*" if self.is_provisional else ""


Cell = str | Value


@dataclass
class Table:
    """A table whose first column names its rows."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[float] = ()  # relative to each other; by default the first is twice the others
    is_dense: bool = False
    number: int = 0

    def shares(self) -> list[float]:
        """Return each column's share of the width."""
        widths = self.widths or [2, *[1] * (len(self.headings) - 1)]
        return [width / sum(widths) for width in widths]

    def lines(self) -> int:
        """Estimate how many lines of text the rows take on a page."""
        room = [share * CHARACTERS_A_LINE for share in self.shares()]
        return sum(
            max(
                1 + int(len(x) / width)
                for x, width in zip(row, room, strict=True)
                if isinstance(x, str)
            )
            for row in self.rows
        )

    def is_numeric(self, column: int) -> bool:
        """Return whether a column holds figures."""
        return any(isinstance(row[column], Value) for row in self.rows)


@dataclass
class Picture:
    """A chart. `key` names it in the HTML page."""

    key: str
    chart: Chart
    number: int = 0


class Heading(NamedTuple):
    """A heading within a section."""

    text: str


class Paragraph(NamedTuple):
    """A paragraph, which may open with a few words in bold."""

    text: str
    style: Literal["body", "note", "reason", "banner"] = "body"
    lead: str = ""


class Notes(NamedTuple):
    """A list of notes."""

    items: Sequence[str]


Block = Table | Picture | Heading | Paragraph | Notes


@dataclass
class Section:
    """A part of the document with a main heading. `key` names it in the HTML page."""

    key: str
    title: str
    blocks: list[Block] = field(default_factory=list)


@dataclass
class Document:
    """A whole annex or summary. Empty sections and charts are dropped, and the rest is numbered."""

    title: str
    subtitle: str
    author: str
    running_head: str
    facts: Sequence[tuple[str, str]]  # each with its label
    sections: list[Section]
    made_with: str

    def __post_init__(self) -> None:
        for section in self.sections:
            section.blocks = [block for block in section.blocks if not _is_empty(block)]
        self.sections = [section for section in self.sections if section.blocks]
        blocks = [block for section in self.sections for block in section.blocks]
        for kind in Table, Picture:
            for number, block in enumerate((b for b in blocks if isinstance(b, kind)), 1):
                block.number = number


def _is_empty(block: Block) -> bool:
    match block:
        case Picture():
            return not block.chart.svg
        case Table():
            return not block.rows
        case Notes():
            return not block.items
    return not block.text
