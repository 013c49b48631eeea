"""A parameter set as one HTML file that needs no network and no script."""

from regwacc.figures.wording import Reader
from regwacc.market.known import Market
from regwacc.report.annex.building import annex
from regwacc.report.annex.model import Document
from regwacc.report.html import render_html
from regwacc.sets.parameter_set import ParameterSet


def page(result: ParameterSet, market: Market) -> str:
    """Return a set's report with all its sections."""
    return html_page(annex(result, market))


def html_page(document: Document) -> str:
    """Render a document as an HTML page."""
    return render_html(
        "annex.html", Reader(), document=document, kind_of=lambda x: type(x).__name__
    )
