"""A parameter set as one HTML file that needs no network and no script."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from regwacc.evidence.crosscheck import crosscheck
from regwacc.figures.figure import Figure, plain
from regwacc.figures.results import FIELDS, FORMS, RESULTS
from regwacc.figures.wording import Label, listed
from regwacc.market.known import Market
from regwacc.report.attribution import attribution
from regwacc.report.charts import all_charts
from regwacc.sets.parameter_set import ParameterSet


def page(result: ParameterSet, market: Market) -> str:
    charts, comparison = all_charts(result, market), crosscheck(result, market)
    own = {origin.sha256 for origin in result.origins()}
    origins = [*result.origins(), *market.origins()]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = lambda value: (
        "–" if value is None else plain(value, 4).replace("-", "−")
    )
    environment.filters["words"] = result.reader.words
    environment.filters["sentence"] = result.reader.sentence
    return environment.get_template("page.html").render(
        result=result,
        header=result.method.header,
        columns=[
            f for f in result.fields() if f.role != "form" and (f.heading or f.role == "result")
        ],
        forms=[f for f in result.fields() if f.role == "form" and result.has_other_forms()],
        parameters=_parameters(result),
        formulas=_formulas(result),
        charts=charts,
        comparison=comparison,
        files={o.sha256: (o, o.sha256 in own) for o in origins if o.file}.values(),
        citations=sorted({o.citation for o in result.origins() if o.publisher == "bundled"}),
        attribution=attribution(origins),
        version=version("regwacc"),
    )


def _formulas(result: ParameterSet) -> list[tuple[str, Figure]]:
    """Each different formula once, with the title of what it gives."""
    titles = RESULTS | FORMS if result.has_other_forms() else RESULTS
    given = set(result.input_figures())
    tops = (row.figures[name] for row in result.rows for name in titles if name in row.figures)
    by_formula = {
        figure.rule: (titles[figure.label.name], figure)
        for top in tops
        for figure in top.walk()
        if isinstance(figure.label, Label) and figure.label.name in titles and figure not in given
        if figure.op != "=" or figure.label.name not in FORMS
    }
    return list(by_formula.values())


def _parameters(result: ParameterSet) -> list[dict[str, Any]]:
    """Each input with its distinct figures, then the inputs that those are built from."""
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
    one_series = len({part.series for part in data}) == 1 and all(part.series for part in data)
    leaves = (leaf for part in data if not part.rule for leaf in part.walk())
    sources = (leaf.origin.citation or leaf.origin.publisher for leaf in leaves if leaf.origin)
    return {
        "subject": subject,
        "figure": figure,
        "data": [(part.period if one_series else part.label, part.value) for part in data],
        "flags": [note.text for note in figure.own_notes() if note.status != "final"],
        "sources": list(dict.fromkeys(sources)),
    }
