"""The notes on a set, which tell the reader what was assumed, carried forward or missing."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from regwacc.figures.figure import plain, round_half_up
from regwacc.figures.formulas import calculate, inputs_read, unrounded_wacc
from regwacc.figures.notes import Kind, Note
from regwacc.figures.recalculation import recalculated
from regwacc.figures.results import STEPS, WACC
from regwacc.figures.wording import (
    Advice,
    InputName,
    Label,
    Listing,
    Phrase,
    Prose,
    SectorName,
    Worded,
    counted,
)
from regwacc.market.known import Market
from regwacc.method.checks import ALWAYS_USED
from regwacc.method.file import shipped
from regwacc.sets.in_force import assess, decided_rate_notes, known_difference_notes
from regwacc.sets.market_debt import market_rate
from regwacc.sets.own_figures import rests_on
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.unlevering import unlevering_warnings
from regwacc.sets.what_if_notes import on_what_ifs

ORDER = ("missing", "provisional", "final")


def remarks_on(result: ParameterSet, market: Market) -> list[Note]:
    """Return all the notes on a set, in the order in which they are shown.

    This also sets `result.in_force`, which some of the notes explain.
    """
    if (blanks := result.method.header.open) and blanks.unfilled():
        return [Kind.LEFT_OPEN.note(names=Listing(blanks.unfilled()))]
    result.in_force, why_not_in_force = assess(result, market)
    return [
        *on_what_ifs(result, market),
        *market.warnings(),
        *rests_on(result.figures(), market),
        *from_the_tree(result),
        *unlevering_warnings(result, market),
        *on_the_formula(result),
        *on_cheap_debt(result),
        *_on_given_waccs(result),
        *_how_to_fill_in(result),
        *_on_ignored_inputs(result),
        *_on_transitions(result),
        *_on_reversed_ranges(result),
        *decided_rate_notes(result),
        *why_not_in_force,
        *known_difference_notes(result),
        *of_the_method(result),
        *_below_the_market(result, market),
    ]


def from_the_tree(result: ParameterSet) -> Iterator[Note]:
    """Yield the figures' notes, each prefixed with the inputs it affects, merging duplicates."""
    labels: dict[Note, dict[str, None]] = {}
    series: dict[Note, dict[str, None]] = {}
    for figure in result.figures():
        for note in figure.own_notes() if figure.rule else ():
            common = note._replace(series="", lacks=())
            labels.setdefault(common, {})[figure.label] = None
            series.setdefault(common, {})[note.series] = None
    for note in sorted(labels, key=lambda note: ORDER.index(note.status)):
        start = "Missing {inputs}" if note.status == "missing" else "{inputs}"
        inputs, text = _inputs(labels[note]), with_series(note.text, series[note])
        yield note._replace(text=Phrase(start + ": {text}", inputs=inputs, text=text))


def under_method(name: str, result: ParameterSet, note: Note) -> str:
    """Prefix a set's note with its method's name, for output that shows several sets."""
    words = note.for_reports(result.reader)
    return Worded(f"{name}: {note.for_terminal()}", words and f"{name}: {words}")


def with_series(text: str, series: Iterable[str]) -> str:
    """Append to a note's text the names of the series that it is about, if there are any."""
    named = [name for name in series if name]
    return Phrase("{text} {series}.", text=text, series=Listing(named)) if named else text


def _inputs(labels: Iterable[str]) -> Listing:
    """List inputs, grouping the sectors that share a name: `asset_beta of post and water`."""
    sectors: dict[Label, list[SectorName]] = {}
    for label in labels:
        assert isinstance(label, Label), "a figure with a rule is a method's"
        names = sectors.setdefault(Label("", label.name, label.ending), [])
        if label.sector:
            names.append(SectorName(label.sector))
    return Listing(
        Phrase("{name} of {sectors}", name=name, sectors=Listing(names)) if names else name
        for name, names in sectors.items()
    )


def _on_given_waccs(result: ParameterSet) -> Iterator[Note]:
    given = (row for row in result.rows if WACC in row.inputs and row.status != "missing")
    if sectors := dict.fromkeys(row.sector for row in given):
        yield Kind.NO_PARTS.note(sectors=Listing(map(SectorName, sectors)))


def _how_to_fill_in(result: ParameterSet) -> Iterator[Note]:
    count = sum(figure.can_be_typed for figure in result.lacks())
    if count and result.status != "final" and not result.method.header.open:
        method = result.method.name if result.method.name in shipped() else "FILE.toml"
        how_many = Advice(counted(count, "missing figure"))
        yield Kind.TEMPLATE.note(year=result.year, method=method, count=how_many)


def _on_ignored_inputs(result: ParameterSet) -> Iterator[Note]:
    """Yield notes on shared inputs that a sector ignores, as the method gives it a later step."""
    for row in (rows[0] for rows in result.by_sector().values()):
        by_hand = {key.rpartition(".")[2] for key in result.what_if}
        given = row.inputs.keys() - (by_hand & STEPS.keys())
        read = {*inputs_read(given, result.method.header.formula), *ALWAYS_USED, *STEPS}
        unread = [
            name for name in row.inputs if name not in read and name not in result.method.helpers
        ]
        behind = set(row.figures["wacc_pct"].walk()) if unread else set()
        names = [InputName(name) for name in unread if row.inputs[name] not in behind]
        if names and len(result.method.sectors) > 1 and given & STEPS.keys():
            yield Kind.SILENCED.note(names=Listing(names), sector=SectorName(row.sector))


def _on_transitions(result: ParameterSet) -> Iterator[Note]:
    header, year = result.method.header, result.year
    active = [applied for applied in header.applied if year in applied.years]
    unaffected = result.method.sectors.keys() - {applied.sector for applied in active}
    gone = [
        lapsed for lapsed in header.lapsed if year in lapsed.years and lapsed.sector in unaffected
    ]
    for kind, transitions in (Kind.TRANSITION, active), (Kind.TRANSITION_GONE, gone):
        for each in transitions:
            yield kind.note(year=year, sector=SectorName(each.sector), takes=SectorName(each.takes))


def _on_reversed_ranges(result: ParameterSet) -> Iterator[Note]:
    """Yield notes where the low end of the inputs does not give the low WACC."""
    formula = result.method.header.formula
    reversed_rows, reversed_inputs = [], dict[str, None]()
    for low, *_, high in (rows for rows in result.by_sector().values() if len(rows) > 1):
        if low["wacc_pct"] is None or high["wacc_pct"] is None:
            continue
        base = unrounded_wacc(low.inputs, formula) - Decimal("1e-20")
        if unrounded_wacc(high.inputs, formula) < base:
            reversed_rows.append(SectorName(low.sector))
        differing = {f for name, f in low.inputs.items() if f is not high.inputs[name]}
        for name, figure in low.inputs.items():
            # An input that is built on another one's range follows that one.
            if figure not in differing or len(differing.intersection(figure.walk())) > 1:
                continue
            wacc = calculate(low.inputs, formula)[WACC]
            if (recalculated(wacc, {figure: high.inputs[name].value}) or 0) < base:
                reversed_inputs[InputName(name)] = None
    if reversed_rows:
        yield Kind.ROWS_REVERSED.note(sectors=Listing(reversed_rows))
    if reversed_inputs:
        yield Kind.RANGES_REVERSED.note(names=Listing(reversed_inputs))


def on_the_formula(result: ParameterSet) -> Iterator[Note]:
    """Yield a note if the method's formula is second-hand or inferred."""
    certainty = result.method.header.formula.certainty
    if certainty == "second-hand":
        yield Kind.FORMULA_SECOND_HAND.note()
    elif certainty == "inferred":
        yield Kind.FORMULA_INFERRED.note()


def on_cheap_debt(result: ParameterSet) -> Iterator[Note]:
    """Warn where debt costs less than the row's own Rf. Both are in the terms of the inputs."""
    by_gap: dict[Decimal, list[str]] = {}
    for row in result.rows:
        debt, risk_free = row.get("cost_of_debt_pct"), row.get("risk_free_pct")
        if debt is not None and risk_free is not None:
            by_gap.setdefault(round_half_up(100 * (risk_free - debt), 0), []).append(row.subject)
    for points, rows in by_gap.items():
        if points > 0:
            yield Kind.DEBT_BELOW_RISK_FREE.note(
                year=result.year, points=points, sectors=Listing(rows)
            )


def of_the_method(result: ParameterSet) -> list[Note]:
    """Return the method file's own notes that apply to the set's year."""
    header = result.method.header
    dated = [note.text for note in header.dated_notes if note.covers(result.year)]
    return [Kind.OF_THE_METHOD.note(message=Prose(text)) for text in (*dated, *header.notes)]


def _below_the_market(result: ParameterSet, market: Market) -> Iterator[Note]:
    """Yield a note if the cost of debt is below the market rate.

    The rate is that of the last full year in the set's own windows, so later data changes nothing.
    """
    year = result.method.last_full_year(result.year)
    comparable = market_rate(market, result.method, year)
    if comparable is None:
        return
    rate, what = comparable
    costs = ((row, row["cost_of_debt_pct"]) for row in result.rows)
    below = [row.subject for row, cost in costs if cost is not None and cost < rate]
    if below:
        who = Phrase("every sector") if len(below) == len(result.rows) else Listing(below)
        yield Kind.BELOW_THE_MARKET.note(who=who, rate=plain(rate), year=year, what=what)
