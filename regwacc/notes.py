"""What a reader must be told of a set: what was assumed, carried or lacking."""

import contextlib
from decimal import Decimal

from regwacc.diff import unrounded_wacc
from regwacc.errors import InputError
from regwacc.figure import Figure, Note, plain
from regwacc.market import BEHIND, UNREAD, Market
from regwacc.market_debt import market_rate
from regwacc.method_file import shipped
from regwacc.own_figures import rests_on
from regwacc.parameter_set import ParameterSet
from regwacc.printed import printed_figures
from regwacc.yields import listed


def remarks_on(result: ParameterSet, market: Market) -> list[Note]:
    header, first = result.method.header, []
    if result.what_if:
        first.append(
            f"WHAT-IF: {result.what_if_text} set by hand. This is not the method's result."
        )
        first += _idle_what_ifs(result)
    notes = [
        f"In {result.year}, the applied WACC of {applied.sector} is that of {applied.takes}."
        for applied in header.applied
        if result.year in applied.years
    ]
    notes += _lapsed_transitions(result)
    notes += _ranges_that_run_backwards(result)
    if result.year not in header.published:
        notes.append(
            f"No table was published for {result.year} under this method: these figures are what "
            "the method gives, not a rate in force."
        )
    notes += [*_unlike_the_paper(result), *header.notes, *_below_the_market(result, market)]
    before, after = ([Note("final", text) for text in texts] for texts in (first, notes))
    if market.lags_behind:
        before.append(Note("final", BEHIND, warning=True))
    if market.has_unread_loads:
        before.append(Note("final", UNREAD, warning=True))
    own = [Note("final", text, on_own_figures=True) for text in rests_on(result.figures(), market)]
    return [*before, *own, *_from_the_tree(result), *_how_to_fill_in(result), *after]


def _how_to_fill_in(result: ParameterSet) -> list[Note]:
    if not (count := sum(lack.can_be_typed for lack in result.lacks())):
        return []
    name = result.method.name
    method = name if name in shipped() else "FILE.toml"
    text = (
        f"`regwacc status --year {result.year} --method {method} --template FILE` writes the "
        f"{count} lacking {'figures' if count > 1 else 'figure'} as a table to fill in and import."
    )
    return [Note("final", text, is_advice=True)] if result.status != "final" else []


def _lapsed_transitions(result: ParameterSet) -> list[str]:
    header = result.method.header
    replaced = {applied.sector for applied in header.applied if result.year in applied.years}
    return [
        f"In {result.year}, the method that this one extends gives {lapsed.sector} the WACC of "
        f"{lapsed.takes}. That transition is gone, as {lapsed.takes} was removed, so the applied "
        f"WACC of {lapsed.sector} is its own."
        for lapsed in header.lapsed
        if result.year in lapsed.years and lapsed.sector in result.method.sectors.keys() - replaced
    ]


def _ranges_that_run_backwards(result: ParameterSet) -> list[str]:
    """The low row takes each input's low end, which need not give the low WACC."""
    formula = result.method.header.formula
    reversed_rows, reversed_inputs = [], dict[str, None]()
    for low, high in (rows for rows in map(result.sector, result.method.sectors) if len(rows) == 2):
        if low["wacc_pct"] is None or high["wacc_pct"] is None:
            continue
        base = unrounded_wacc(low.inputs, formula) - Decimal("1e-20")
        if unrounded_wacc(high.inputs, formula) < base:
            reversed_rows.append(low.sector)
        for name, figure in high.inputs.items():
            if unrounded_wacc(low.inputs | {name: figure}, formula) < base:
                reversed_inputs[name] = None
    notes = []
    if reversed_rows:
        notes.append(f"For {listed(reversed_rows)}, the low row gives the higher WACC.")
    if reversed_inputs:
        notes.append(
            f"The low end of {listed(reversed_inputs)} gives the higher WACC. Each low row takes "
            "every input's low end, so the rows need not be the lowest and the highest WACC."
        )
    return notes


def _idle_what_ifs(result: ParameterSet) -> list[str]:
    seen: set[Figure] = set()
    used = {f.label for row in result.rows for f in row.figures["wacc_pct"].walk(seen)}
    idle = [name for name in result.what_if if name not in used]
    return [f"This method's formula does not use {listed(idle)}, so no WACC moves."] if idle else []


def _unlike_the_paper(result: ParameterSet) -> list[str]:
    """The known differences that show in this very set."""
    header, notes = result.method.header, []
    reasons = {(known.id, known.ours): known.reason for known in header.differences}
    for printed in header.printed:
        if printed.year == result.year and not printed.change and not result.what_if:
            with contextlib.suppress(InputError):  # a faulty table is for `check` to name
                notes += [
                    f"{' of '.join(reversed(name.split('/')[1:]))}: the paper prints {theirs}, and "
                    f"we get {ours.value}. {reasons[name, ours.value]}"
                    for name, theirs, ours in printed_figures(printed, result)
                    if ours.value is not None and (name, ours.value) in reasons
                ]
    return notes


def _from_the_tree(result: ParameterSet) -> list[Note]:
    """Each note under the inputs that it bears on; notes that read the same become one."""
    groups: dict[Note, tuple[dict[str, None], dict[str, None]]] = {}
    for figure in filter(lambda figure: figure.rule, result.figures()):
        for note in own_notes(figure):
            subjects, series = groups.setdefault(note._replace(series="", lacks=()), ({}, {}))
            subjects[figure.label] = series[note.series] = None
    lines = []
    for note in sorted(groups, key=lambda n: (n.status != "missing", n.status == "final")):
        subjects, series = groups[note]
        start = "Missing " if note.status == "missing" else ""
        end = f" {listed(series)}." if any(series) else ""
        lines.append(note._replace(text=f"{start}{_subjects(list(subjects))}: {note.text}{end}"))
    return lines


def own_notes(figure: Figure) -> list[Note]:
    """The notes below an input, down to the other inputs."""
    below = (note for parent in figure.parents if not parent.rule for note in own_notes(parent))
    return [*figure.notes, *below]


def _subjects(labels: list[str]) -> str:
    sectors: dict[str, list[str]] = {}
    for label in labels:
        sector, _, name = label.rpartition(".")
        sectors.setdefault(name, []).extend(filter(None, [sector]))
    return listed(f"{name} of {listed(of)}" if of else name for name, of in sectors.items())


def _below_the_market(result: ParameterSet, market: Market) -> list[str]:
    """Judged by the last full year of the set's own windows, so that later data changes nothing."""
    year = result.method.last_full_year(result.year)
    found = market_rate(market, result.method, year)
    if found is None:
        return []
    rate, what = found
    costs = {row.name: cost for row in result.rows if (cost := row["cost_of_debt_pct"]) is not None}
    if not (below := [name for name, cost in costs.items() if cost < rate]):
        return []
    who = "every sector" if len(below) == len(result.rows) else listed(below)
    return [
        f"The allowed cost of debt of {who} is below the market's {plain(rate)} % in {year} "
        f"({what})."
    ]
