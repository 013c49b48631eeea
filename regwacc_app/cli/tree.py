"""Print an explanation as an indented tree, with its sources numbered below it."""

from collections.abc import Sequence

import click

from flows.progress import printable
from regwacc.analysis.explain import Explanation, Line
from regwacc.figures.figure import plain
from regwacc_app.cli import output


def print_explanation(explanation: Explanation) -> None:
    output.title(explanation.result.heading)
    output.echo(explanation.result.basis)
    print_trees([lines for _, lines in explanation.trees])
    output.notes(explanation.result.notes)


def print_trees(trees: Sequence[Sequence[Line]]) -> None:
    sources: dict[str, int] = {}
    for lines in trees:
        output.echo()
        for line in lines:
            figure, indent = line.figure, "│ " * line.depth
            cited = filter(None, [_source(line), figure.cite])
            marks = [
                f"[{sources.setdefault(text, len(sources) + 1)}]" for text in dict.fromkeys(cited)
            ]
            tags = ["(as above)"] if line.repeated else marks
            if figure.status == "provisional":
                tags.append(figure.status)
            if line.mean_of:
                tags.append(f"mean of {line.mean_of}")
            value = click.style(plain(figure.value), bold=True)
            click.echo(" ".join([f"{indent}{printable(figure.label)} = {value} ", *tags]).rstrip())
            if (figure.rule or figure.how) and not line.repeated and figure.op:
                rule = (figure.rule or figure.how) + (f": {line.formula}" if line.formula else "")
                click.secho(
                    output.wrapped(printable(rule), indent + "│   ", indent + "│   "), dim=True
                )
    output.echo()
    for text, number in sources.items():
        output.echo(output.wrapped(text, f"[{number}] ", "    "))


def _source(line: Line) -> str:
    origin = line.origin
    if origin is None or (origin.publisher == "method file" and origin.citation):
        return ""
    parts = [origin.publisher, origin.citation]
    if origin.fetched_at:
        parts += [
            origin.file,
            f"SHA-256 {origin.sha256}",
            f"fetched {origin.fetched_at:%Y-%m-%d %H:%M} UTC",
        ]
    return ", ".join(filter(None, parts))
