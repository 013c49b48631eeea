"""Page one: whose set it is and in what state, every parameter, the result, and its formulas."""

import re
from collections.abc import Iterator
from decimal import Decimal

from regwacc.analysis.worth import money, worth_note
from regwacc.figures.figure import Figure, round_half_up
from regwacc.figures.recalculation import recalculated
from regwacc.figures.results import FORMS, STEPS, WACC
from regwacc.figures.wording import counted, listed
from regwacc.method.decisions import APPLIED
from regwacc.report.annex.model import Block, Cell, Paragraph, Table, Value
from regwacc.report.annex.printing import (
    STATUSES,
    behind_alias,
    distinct,
    full_stop,
    name_of,
    printed,
    rule_of,
    text_of,
    title_of,
    value_of,
)
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row

MOST_NAMED = 3
SYMBOLS = {
    "Rf": "the risk-free rate",
    "Rc": "the country premium",
    "t": "the tax rate",
    "D/E": "gearing / (1 − gearing)",
}
PROVISIONAL = (
    "* Provisional: it rests on a figure that is carried from an earlier period, is assumed, or "
    "covers only part of its window."
)


def state_of(result: ParameterSet) -> str:
    """Return Draft or Approved, with the version. A what-if or a revoked version says so."""
    if result.what_if:
        return "Draft, what-if"
    if not result.stored:
        return "Draft"
    return f"{result.stored.state.capitalize()}, version {result.version}"


def facts_of(result: ParameterSet) -> list[tuple[str, str]]:
    """Return what identifies a set, each with its label."""
    header = result.method.header
    data = STATUSES[result.status].capitalize()
    if {row.status for row in result.rows} == {"final", "missing"}:
        absent = listed(result.title_of(row) for row in result.rows if row.status == "missing")
        data = f"Missing for {absent}, and otherwise complete"
    if result.as_of:
        data += f", as known at {result.as_of:%Y-%m-%d %H:%M} UTC"
    facts = [
        ("Regulator", header.regulator or ("None" if header.open else "Not stated in the method")),
        ("Method", "; ".join(filter(None, [result.name, result.citation]))),
        ("State", _state_in_full(result)),
        ("Data", full_stop(data)),
        ("Basis", result.basis),
    ]
    return [(label, str(text)) for label, text in facts]


def _state_in_full(result: ParameterSet) -> str:
    text = state_of(result)
    if not result.stored:
        text += (
            "" if result.what_if else ", derived from the data and not read from a stored version"
        )
    elif revocation := result.stored.revocation:
        text += f", by {revocation.by} on {revocation.at:%Y-%m-%d}"
    elif approval := result.stored.approval:
        text += f", by {approval.by} on {approval.at:%Y-%m-%d}"
        text += f", under the reference {approval.reference}" if approval.reference else ""
    else:
        text += f", stored on {result.stored_at:%Y-%m-%d}"
    which = "the" if result.is_in_force() else "not a"
    return f"{text}. It is {which} rate in force for {result.year}."


class FrontPage:
    """The tables of page one. A parameter that all rows share stands once, with its rule."""

    def __init__(self, result: ParameterSet, asset_base: Decimal | None = None) -> None:
        self.result, self.asset_base = result, asset_base
        self.parameters = [_parameters(row) for row in result.rows]
        names = list(dict.fromkeys(name for own in self.parameters for name in own))
        self.shared = [name for name in names if self._is_shared(name)]
        in_order = [field.name for field in result.fields() if field.role in ("input", "step")]
        others = dict.fromkeys([*(name for name in names if name not in in_order), *in_order])
        self.by_row = [name for name in others if name not in self.shared]
        self.formulas = [*self.by_row, WACC]
        if all(WACC in row.inputs for row in result.rows):  # its steps are only given as formulas
            places = range(len(result.rows))
            steps = {name for name in names if any(self._calculated(n, name) for n in places)}
            self.formulas = [*(name for name in names if name in steps), WACC]
            self.by_row = [name for name in self.by_row if name not in steps]
        self.has_applied = any(row[APPLIED] != row[WACC] for row in result.rows)

    def _is_shared(self, name: str) -> bool:
        figures = [own.get(name) for own in self.parameters]
        return len({figure and (figure.value, figure.status) for figure in figures}) == 1

    def blocks(self) -> Iterator[Block]:
        """Yield the tables, with their footnotes and the formulas."""
        result = self.result
        if result.what_if:
            changes = result.reader.words(result.what_if_text)
            yield Paragraph(f"WHAT-IF: {changes}. This is not the method's result.", "banner")
        yield self._results()
        yield self._forms()
        yield self._shared()
        if any(
            figure.status == "provisional" for row in result.rows for figure in row.figures.values()
        ):
            yield Paragraph(PROVISIONAL, "note")
        formulas = list(self._formulas())
        yield from formulas
        words = {word for each in formulas for word in re.findall(r"[\w/]+", each.text)}
        if symbols := [
            f"{symbol} is {what}" for symbol, what in SYMBOLS.items() if symbol in words
        ]:
            yield Paragraph(f"In these, rates are fractions, {listed(symbols)}.", "note")
        yield Paragraph(self._recomputing(), "note")
        if self.asset_base:
            yield Paragraph(worth_note(result, self.asset_base), "note")

    def _figure(self, place: int, name: str) -> Figure | None:
        return self.result.rows[place].figures.get(name) or self.parameters[place].get(name)

    def _places(self, place: int, name: str) -> int:
        """Return the usual places of a result. A parameter has more, to give the WACC again."""
        return 4 if name in self.parameters[place] else 3 if "beta" in name else 2

    def _cell(self, place: int, name: str) -> Value:
        is_main = name in (WACC, APPLIED)
        return value_of(self._figure(place, name), self._places(place, name), is_main)

    def _results(self) -> Table:
        names = [*self.by_row, WACC, *([APPLIED] if self.has_applied else [])]
        headings, rows = ["Sector", *map(title_of, names)], list[list[Cell]]()
        for place, row in enumerate(self.result.rows):
            rows.append([self.result.title_of(row), *(self._cell(place, name) for name in names)])
        widths = [2.7, *[1.0] * len(names)]
        if base := self.asset_base:
            headings.append("Allowed return a year")
            widths.append(1.6)
            for cells, row in zip(rows, self.result.rows, strict=True):
                rate = printed(row.figures[APPLIED], 2)
                cells.append(Value(money(None if rate is None else base * rate / 100)))
        caption = f"The cost of capital for {self.result.year}"
        return Table(caption, headings, rows, widths, is_dense=sum(widths) > 10)

    def _forms(self) -> Table:
        rows = self.result.rows
        names = [name for name in FORMS if any(row[name] not in (None, row[WACC]) for row in rows)]
        cells: list[list[Cell]] = [
            [self.result.title_of(row), *(self._cell(place, name) for name in names)]
            for place, row in enumerate(rows)
        ]
        headings = ["Sector", *map(title_of, names)]
        return Table("The WACC in other forms", headings, cells if names else [])

    def _shared(self) -> Table:
        rows: list[list[Cell]] = []
        for name in self.shared:
            rules = distinct(
                rule_of(behind_alias(own[name]), self.result) for own in self.parameters
            )
            rule = rules[0] if len(rules) == 1 else "By each sector's own rule."
            rule += self._built_from(name) if len(rules) == 1 else ""
            rows.append([title_of(name), self._cell(0, name), rule])
        whose = "" if len(self.result.rows) == 1 else " that all rows share"
        return Table(f"The parameters{whose}", ["Parameter", "Value", "Rule"], rows, [2.5, 1, 7])

    def _built_from(self, name: str) -> str:
        """Give the values of the method's own figures that a parameter's rule names."""
        parts = behind_alias(self.parameters[0][name]).named_parents()
        values = [
            f"{self.result.reader.words(part.label)} is {value_of(part).text}"
            for part in parts
            if part.rule and part.value is not None and name_of(part) not in self.parameters[0]
        ]
        return f" Here {listed(values)}." if 0 < len(values) <= MOST_NAMED else ""

    def _formulas(self) -> Iterator[Paragraph]:
        """Yield each distinct formula once, naming its rows if they differ."""
        derived = sum(row[WACC] is not None for row in self.result.rows)
        for name in self.formulas:
            users: dict[str, list[str]] = {}
            for place, row in enumerate(self.result.rows):
                if figure := self._calculated(place, name):
                    text = self.result.reader.words(behind_alias(figure).rule)
                    users.setdefault(text, []).append(self.result.title_of(row))
            for text, titles in users.items():
                whose = "" if len(titles) >= derived else f" of {listed(titles)}"
                text = re.sub("^The ", "the ", text)
                yield Paragraph(full_stop(text), "note", f"{title_of(name, False)}{whose}:")

    def _calculated(self, place: int, name: str) -> Figure | None:
        """Return a figure if it follows from others on the page."""
        row = self.result.rows[place]
        figure = row.unrounded(name) if name in row.figures else self.parameters[place].get(name)
        if figure is None or figure.value is None or (name in row.inputs and name != WACC):
            return None
        return figure if any(parent.rule for parent in figure.named_parents()) else None

    def _recomputing(self) -> str:
        """Say where the figures on the page do not give the printed WACC."""
        misses = []
        for place, row in enumerate(self.result.rows):
            if (shown := printed(row.figures[WACC], 2)) is None:
                continue
            places = -int(shown.as_tuple().exponent)
            found = (round_half_up(value, places) for value in self._recomputed(place))
            if others := distinct(text_of(value) for value in found if value != shown):
                misses.append(f"{' or '.join(others)} for {self.result.title_of(row)}")
        if not misses:
            return ""
        more = [counted(len(misses) - MOST_NAMED, "more row")] if misses[MOST_NAMED:] else []
        rows = listed([*misses[:MOST_NAMED], *more])
        return (
            "The WACC is calculated from figures with more places than are printed here, so the "
            f"printed ones can give a slightly different result: {rows}."
        )

    def _recomputed(self, place: int) -> Iterator[Decimal]:
        """Yield the WACC from the printed parameters, and from each later printed step."""
        row, parameters = self.result.rows[place], self.parameters[place]
        wacc = row.unrounded(WACC)
        on_the_page = (name for name in parameters if name in (*self.by_row, *self.shared))
        stages = [[name] for name in on_the_page if self._calculated(place, name)]
        stages += [["equity_beta"], [name for name in STEPS if name != "equity_beta"]]
        given: dict[Figure, Decimal | None] = {}
        for names in [name for name in parameters if not self._calculated(place, name)], *stages:
            for name in names:
                if figure := self._figure(place, name):
                    used = row.unrounded(name) if name in row.figures else figure
                    given[used] = printed(figure, self._places(place, name))
            if (value := recalculated(wacc, given)) is not None:
                yield value


def _parameters(row: Row) -> dict[str, Figure]:
    """Return a row's inputs, or where a rule gives the WACC, the figures that it is built from."""
    if WACC not in row.inputs:
        return row.inputs
    wacc = row.inputs[WACC]
    parts = (figure for figure in wacc.walk() if figure.rule and figure is not wacc)
    others = {name: figure for name, figure in row.inputs.items() if name != WACC}
    return {name_of(figure): figure for figure in parts if name_of(figure) != WACC} | others
