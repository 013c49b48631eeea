"""The section that gives each parameter's rule, reason, evidence and chart."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from regwacc.analysis.peers import COLUMNS, PeerTable, peer_tables
from regwacc.figures.figure import Figure
from regwacc.figures.results import FIELDS, FORMS, WACC
from regwacc.figures.wording import GroupLabel, Label, counted, listed
from regwacc.market.known import Market
from regwacc.method.decisions import APPLIED, in_year
from regwacc.report import charts
from regwacc.report.annex.model import Block, Cell, Heading, Paragraph, Picture, Table, Value
from regwacc.report.annex.printing import (
    behind_alias,
    distinct,
    full_stop,
    name_of,
    printed,
    rule_of,
    source_of,
    text_of,
    title_of,
    value_of,
)
from regwacc.report.peer_chart import rolling_betas
from regwacc.report.series_chart import series_charts
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.what_ifs import BY_HAND, SHIFT

MOST_SERIES_NAMED = 3


class Parameters:
    """The blocks of the section, in the order of the formula."""

    def __init__(self, result: ParameterSet, market: Market) -> None:
        self.result, self.market = result, market
        self.method = in_year(result.method, result.year).method
        self.peers = peer_tables(result)
        self.series_charts = series_charts(result, market)
        self.inputs = {figure for row in result.rows for figure in row.inputs.values()}
        self.described: set[Figure] = set()

    def blocks(self) -> Iterator[Block]:
        """Yield a part for each input, and then one for the formulas."""
        for name in FIELDS:
            users: dict[Figure, list[str]] = defaultdict(list)
            for row in self.result.rows:
                figure = row.figures[name] if name == APPLIED else row.inputs.get(name)
                if figure and (name != APPLIED or figure is not row.figures[WACC]):
                    users[self._behind(figure)].append(self.method.sectors[row.sector])
            if users:
                yield Heading(title_of(name, with_unit=False))
                yield from self._input(name, users)
        yield from self._formulas()

    def _behind(self, figure: Figure) -> Figure:
        """Follow another name for a helper, or for the same input of another sector."""
        target = behind_alias(figure)
        is_another_input = target in self.inputs and name_of(target) != name_of(figure)
        return figure if is_another_input or name_of(figure) == APPLIED else target

    def _input(self, name: str, users: dict[Figure, list[str]]) -> Iterator[Block]:
        self.described |= users.keys()
        helpers = [] if name == APPLIED else self._helpers(list(users))
        entries: dict[str, list[Figure]] = defaultdict(list)  # the bounds of a range go together
        for figure, sectors in users.items():
            is_for_all = len(set(sectors)) == len(set(self.method.sectors.values())) > 1
            entries["All sectors" if is_for_all else listed(distinct(sectors))].append(figure)
        for figure in helpers:
            label = figure.label
            assert isinstance(label, Label), "a figure with a rule is a method's"
            subject = self.result.reader.sentence(Label(label.sector, label.name))
            entries[subject + _role_in_shift(figure, [*users, *helpers])].append(figure)
        if len(entries) == 1:
            [figures] = entries.values()
            unit = " %" if name.endswith("_pct") else ""
            value = _values(figures)
            yield Paragraph(
                rule_of(figures[0], self.result), lead=f"{value.text}{unit}{value.mark}."
            )
            yield from self._reasons({"": figures})
            yield Paragraph(self._evidence(figures), "note")
        else:
            yield from self._reasons(entries)
            rows: list[list[Cell]] = [
                [
                    subject,
                    _values(own),
                    f"{rule_of(own[0], self.result)} {self._evidence(own)}".strip(),
                ]
                for subject, own in entries.items()
            ]
            caption = title_of(name) + (", and what it is built from" if helpers else "")
            yield Table(caption, ["For", "Value", "Rule and evidence"], rows, [2.6, 1.3, 6.6])
        yield from self._illustrations([*users, *helpers])

    def _helpers(self, figures: list[Figure]) -> list[Figure]:
        """Return the method's own figures that these are built from, and that have no part yet."""
        seen = {*self.described, *self.inputs}
        found = [part for top in figures for parent in top.parents for part in parent.walk(seen)]
        helpers = [f for f in found if f.rule and (f.value is not None or not f.named_parents())]
        self.described.update(helpers)
        return helpers

    def _reasons(self, entries: dict[str, list[Figure]]) -> Iterator[Paragraph]:
        """Yield the regulator's own paragraphs. One that several entries share stands once."""
        subjects: dict[str, list[str]] = defaultdict(list)
        for subject, (figure, *_) in entries.items():
            label = figure.label
            slot = (
                isinstance(label, Label)
                and all(part.origin != BY_HAND for part in (figure, *_shifts(figure)))
                and self.method.slot(label.sector, label.name)
            )
            if slot and (reason := self.method.rules[slot].reason.strip()):
                subjects[reason].append(subject)
        for reason, own in subjects.items():
            lead = "" if len(own) == len(entries) else f"{listed(own)}."
            for text in re.split(r"\n\s*\n", reason):
                yield Paragraph(" ".join(text.split()), "reason", lead)
                lead = ""

    def _evidence(self, figures: list[Figure]) -> str:
        """Cite a rule's source, and say which observations it reads."""
        cites = [
            full_stop(f"Source: {cite}")
            for cite in distinct(source_of(f, self.result) for f in figures)
        ]
        by_series: dict[str, list[Figure]] = defaultdict(list)
        for observation in dict.fromkeys(
            part
            for top in figures
            for part in _own_parts(top)
            if part.origin and part.period and part.series
        ):
            by_series[observation.series].append(observation)
        data = [self._describe(series, own, figures[0]) for series, own in by_series.items()]
        if data[MOST_SERIES_NAMED:]:
            count = sum(map(len, by_series.values()))
            data = [f"{counted(count, 'observation')} of {len(data)} series"]
        counts = (part for top in figures for part in _own_parts(top) if part.returns)
        if files := {f.origin for count in counts for f in count.parents if not f.series}:
            data.insert(0, f"share prices from {counted(len(files), 'file')}")
        return " ".join([*cites, *([f"Data: {'; '.join(data)}."] if data else [])])

    def _describe(self, series: str, observations: list[Figure], figure: Figure) -> str:
        periods = sorted(each.period for each in observations)
        publishers = listed(distinct(map(_publisher, observations)))
        name = self.result.reader.words(series)
        is_named = name.lower() in rule_of(figure, self.result).lower()
        what = publishers if is_named else f"{name} ({publishers})"
        if len(observations) == 1:
            return f"{what}, {text_of(printed(observations[0]))} for {periods[0]}"
        return f"{what}, {counted(len(periods), 'value')} from {periods[0]} to {periods[-1]}"

    def _illustrations(self, figures: list[Figure]) -> Iterator[Block]:
        names = distinct(map(name_of, figures))
        if charts.yield_rule(self.result)[0] in names:
            yield Picture("yields", charts.yields(self.result, self.market))
        if "asset_beta" in names:
            yield Picture("betas", charts.betas(self.result, self.market))
        for name in names:
            for key, chart in self.series_charts.pop(name, {}).items():
                yield Picture(key, chart)
        for number, table in enumerate(self.peers, 1):
            if table.input in figures:
                yield self._peer_table(table)
                if rolling := rolling_betas(table):
                    yield Picture(f"peers-{number}", rolling)

    def _peer_table(self, table: PeerTable) -> Table:
        names, label = table.columns(), table.label

        def cells(figures: Mapping[str, Figure], is_main: bool = False) -> list[Cell]:
            return [
                value_of(figures[name].rounded(COLUMNS[name][1]), is_main=is_main)
                if name in figures
                else ""
                for name in names
            ]

        rows: list[list[Cell]] = []
        for company in table.companies:
            statistics = {name: Figure(value) for name, value in company.values().items()}
            rows.append([company.name, *cells(statistics | company.figures)])
        averages = {label.name: table.average} | self._other_averages(table)
        rows.append([label.average.capitalize(), *cells(averages, is_main=True)])
        is_one_of_several = sum(other.label == label for other in self.peers) > 1
        use = f", for {self.result.reader.words(table.input.label)}" if is_one_of_several else ""
        headings = ["Company", *(COLUMNS[name][0] for name in names)]
        return Table(f"The peer group {label.subject}{use}", headings, rows)

    def _other_averages(self, table: PeerTable) -> dict[str, Figure]:
        """Return the group's gearing, if the set averages the very gearings that a table shows."""
        shown = [company.figures.get("gearing_pct") for company in table.companies]
        return {
            figure.label.name: figure
            for top in self.result.input_figures()
            for figure in top.named_parents()
            if isinstance(figure.label, GroupLabel) and figure.label.average == table.label.average
            if figure.named_parents() == shown
        }

    def _formulas(self) -> Iterator[Block]:
        """Yield the formulas of the WACC's other forms, and the sources of those on page one."""
        rows = self.result.rows
        steps = [r.unrounded(n) for r in rows for n in r.figures if n not in (*r.inputs, APPLIED)]
        cites = distinct(source_of(figure, self.result) for figure in steps)
        forms = {
            (name, self.result.reader.words(row.unrounded(name).rule)): None
            for name in FORMS
            for row in rows
            if row[name] not in (None, row[WACC])
        }
        if cites or forms:
            yield Heading("Formulas")
        if cites:
            yield Paragraph(full_stop(f"Source of those on page one: {'; '.join(cites)}"), "note")
        for name, text in forms:
            yield Paragraph(full_stop(text), "note", f"{title_of(name, with_unit=False)}:")


def _shifts(figure: Figure) -> list[Figure]:
    """Return the shift that a what-if adds to make this figure, if it is such a sum."""
    return [part for part in figure.parents if part.origin == BY_HAND and _is_shift(part)]


def _is_shift(figure: Figure) -> bool:
    return isinstance(figure.label, Label) and figure.label.ending == SHIFT


def _role_in_shift(figure: Figure, among: list[Figure]) -> str:
    """Return the words that tell a shift from the figure that it is added to."""
    if _is_shift(figure):
        return ", the shift"
    is_shifted = any(figure in other.parents and _shifts(other) for other in among)
    return ", before the shift" if is_shifted else ""


def _values(figures: list[Figure]) -> Value:
    """Return one figure's cell, or that of a range with its point estimate."""
    low, *others = distinct(value_of(figure).text for figure in figures)
    text = f"{low} to {others[-1]}" if others else low
    text += f" ({others[0]})" if others[1:] else ""
    return Value(text, True, any(figure.status == "provisional" for figure in figures))


def _own_parts(figure: Figure) -> Iterator[Figure]:
    """Yield the figures that a rule reads itself, and not through another input."""
    for parent in (parent for parent in figure.parents if not parent.rule):
        yield parent
        yield from _own_parts(parent)


def _publisher(figure: Figure) -> str:
    publisher = figure.origin.publisher if figure.origin else ""
    return {"own figure": "imported", "bundled": "as published"}.get(publisher, publisher)
