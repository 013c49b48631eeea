"""Put a set's annex or its one-page summary together from the chosen sections."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from importlib.metadata import version

from regwacc.figures.notes import NOT_IN_FORCE, Kind, Note
from regwacc.figures.wording import counted
from regwacc.market.known import Market
from regwacc.report.annex import context
from regwacc.report.annex.front_page import FrontPage, facts_of, state_of
from regwacc.report.annex.model import (
    CHARACTERS_A_LINE,
    Block,
    Document,
    Notes,
    Paragraph,
    Picture,
    Section,
    Table,
)
from regwacc.report.annex.observations import observation_tables
from regwacc.report.annex.parameters import Parameters
from regwacc.report.fan_chart import outlook_of
from regwacc.report.layout import SECTIONS
from regwacc.sets.parameter_set import ParameterSet

# Page one says these in its own words, and the comparison with the market has its own section.
SAID_ELSEWHERE = Kind.APPROVED, Kind.WHAT_IF, Kind.BELOW_THE_MARKET
LINES = 56  # of small print, for which page one has room below the title and the facts


def annex(
    result: ParameterSet,
    market: Market,
    sections: Sequence[str] = tuple(SECTIONS),
    asset_base: Decimal | None = None,
    is_summary: bool = False,
) -> Document:
    """Return a set's document: page one, its remaining notes, and the named sections."""
    front = list(FrontPage(result, asset_base).blocks())
    notes = _notes(result)
    facts = facts_of(result)
    room = LINES - sum(map(_lines, front)) - sum(len(text) // 90 for _, text in facts)
    fitting = _fitting(notes, room)
    if rest := notes[len(fitting) :]:
        where = "the full annex" if is_summary else "the next section"
        more = [Paragraph(f"Read also {counted(len(rest), 'more note')} in {where}.", "note")]
    else:
        more = []
    parts = [Section("result", "Result", [*front, Notes(fitting), *more])]
    contents: dict[str, Callable[[], Iterable[Block]]] = {
        "parameters": lambda: Parameters(result, market).blocks(),
        "history": lambda: context.history(result, market, asset_base),
        "sensitivity": lambda: context.sensitivities(result, asset_base),
        "outlook": lambda: [Picture("outlook", outlook_of(result, market))],
        "market": lambda: context.against_the_market(result, market),
        "observations": lambda: observation_tables(result),
        "sources": lambda: context.sources(result, market),
    }
    if not is_summary:
        parts.append(Section("notes", "Further notes", [Notes(rest)]))
        parts += [Section(k, t, list(contents[k]())) for k, t in SECTIONS.items() if k in sections]
    header, title = result.method.header, f"Cost of capital for {result.year}"
    head = " · ".join(filter(None, [header.regulator, title, state_of(result)]))
    made_with = f"Made with regwacc {version('regwacc')}"
    return Document(title, header.title, header.regulator, head, facts, parts, made_with)


def _notes(result: ParameterSet) -> list[str]:
    """Return the notes that a document shows, with those that matter most first."""

    def rank(pair: tuple[Note, str]) -> tuple[bool, bool, bool]:
        note, _ = pair
        is_on_the_rate = note.kind in (*NOT_IN_FORCE, Kind.DECIDED_RATE, Kind.TRANSITION)
        return not note.warning, note.status == "final", not (note.is_caution or is_on_the_rate)

    shown = (pair for pair in result.notes_for_reports() if pair[0].kind not in SAID_ELSEWHERE)
    return [text for _, text in sorted(shown, key=rank)]


def _lines(block: Block) -> float:
    """Estimate the room that a block takes."""
    if isinstance(block, Table) and block.rows:
        return 4.5 + block.lines() + 0.35 * len(block.rows)
    if isinstance(block, Paragraph) and block.text:
        return 1.3 + len(block.lead + block.text) // CHARACTERS_A_LINE
    return 0


def _fitting(notes: list[str], lines: float) -> list[str]:
    fitting = []
    for note in notes:
        if (lines := lines - _lines(Paragraph(note))) < 0:
            break
        fitting.append(note)
    return fitting
