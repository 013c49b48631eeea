"""A parameter set as one HTML file that needs no network and no script."""

from typing import Any

from regwacc.analysis.peers import COLUMNS, peer_tables
from regwacc.evidence.crosscheck import crosscheck
from regwacc.figures.figure import Figure
from regwacc.figures.results import FIELDS, Field
from regwacc.figures.wording import Label, listed
from regwacc.market.known import Market
from regwacc.report.attribution import attribution, series_in
from regwacc.report.charts import all_charts
from regwacc.report.html import render_html
from regwacc.report.peer_chart import rolling_betas
from regwacc.report.series_chart import series_charts
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row


def page(result: ParameterSet, market: Market) -> str:
    comparison, charts = crosscheck(result, market), all_charts(result, market)
    used_files = {origin.sha256 for origin in result.origins()}
    origins = [*result.origins(), *market.origins()]
    return render_html(
        "page.html",
        result.reader,
        result=result,
        header=result.method.header,
        columns=[
            f for f in result.fields() if f.role != "form" and (f.heading or f.role == "result")
        ],
        forms=[f for f in result.fields() if f.role == "form" and result.has_other_forms()],
        parameters=_parameters(result),
        formulas=_formulas(result),
        charts=charts,
        yields_after="risk_free_pct"
        if any("risk_free_pct" in row.inputs for row in result.rows)
        else "",
        series_charts=series_charts(result, market),
        peers=[(table, rolling_betas(table)) for table in peer_tables(result)],
        peer_columns=COLUMNS,
        comparison=comparison,
        files={o.sha256: (o, o.sha256 in used_files) for o in origins if o.file}.values(),
        citations=sorted({o.citation for o in result.origins() if o.publisher == "bundled"}),
        attribution=attribution(origins, [*series_in(result), *market.series_read]),
    )


def _formulas(result: ParameterSet) -> list[dict[str, Any]]:
    """Return each distinct formula once, naming its sectors if the sectors' formulas differ."""
    formulas = []
    for field in result.fields():
        users: dict[str, list[Row]] = {}
        cites: dict[str, str] = {}
        for row in result.rows:
            if field.name in row.figures.keys() - row.inputs.keys():
                figure = _before_publishing(row.figures[field.name])
                if _is_worth_stating(field, figure, result):
                    text = result.reader.words(figure.rule)
                    users.setdefault(text, []).append(row)
                    cites[text] = figure.cite
        for text, rows in users.items():
            is_for_all = len(rows) == len(result.rows)
            whose = "" if is_for_all else listed(dict.fromkeys(map(result.title_of, rows)))
            formula = text[:1].upper() + text[1:]
            formulas.append(
                {"title": field.title, "whose": whose, "formula": formula, "cite": cites[text]}
            )
    return formulas


def _before_publishing(figure: Figure) -> Figure:
    is_published = figure.op == "round" and bool(figure.parents[0].label)
    return figure.parents[0] if is_published else figure


def _is_worth_stating(field: Field, figure: Figure, result: ParameterSet) -> bool:
    """Return whether to show a figure's formula, which is not so if it only repeats the WACC."""
    if field.role == "form":
        return result.has_other_forms() and figure.op != "="
    return isinstance(figure.label, Label) and figure.label.name == field.name


def _parameters(result: ParameterSet) -> list[dict[str, Any]]:
    """Return each input with its distinct figures, then the inputs that those are built from."""
    groups, shown = [], set[Figure]()
    for name, entry in FIELDS.items():
        users: dict[Figure, list[str]] = {}
        for row in result.rows:
            if name in row.inputs:
                figure = row.inputs[name]
                while figure.op == "=" and figure.parents[0].rule and not figure.cite:
                    shown.add(figure)  # only another name for an input, so show that one
                    figure = figure.parents[0]
                users.setdefault(figure, []).append(result.title_of(row))
        entries = [
            _entry("All sectors" if len(names) == len(result.rows) else listed(names), figure)
            for figure, names in users.items()
        ]
        groups.append({"name": name, "title": entry.title, "entries": entries})
        shown |= set(users)
    helpers = [
        _entry(result.reader.sentence(f.label), f) for f in result.input_figures() if f not in shown
    ]
    groups.append(
        {"name": "", "title": "Figures that the inputs are built from", "entries": helpers}
    )
    return [group for group in groups if group["entries"]]


def _entry(subject: str, figure: Figure) -> dict[str, Any]:
    data = figure.named_parents()
    one_series = len({part.series for part in data}) == 1 and all(part.period for part in data)
    leaves = (leaf for part in data if not part.rule for leaf in part.walk())
    sources = (leaf.origin.citation or leaf.origin.publisher for leaf in leaves if leaf.origin)
    return {
        "subject": subject,
        "figure": figure,
        "data": [(part.period if one_series else part.label, part.value) for part in data],
        "flags": [note.text for note in figure.own_notes() if note.status != "final"],
        "sources": list(dict.fromkeys(sources)),
    }
