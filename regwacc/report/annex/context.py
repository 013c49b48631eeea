"""The sections that set the result in context, and the list of sources."""

from collections.abc import Iterator
from decimal import Decimal

from regwacc.analysis.diff import bridges
from regwacc.analysis.sensitivity import sensitivity
from regwacc.analysis.worth import money, per_year
from regwacc.evidence.crosscheck import crosscheck
from regwacc.figures.figure import round_half_up
from regwacc.figures.notes import Kind
from regwacc.figures.results import WACC
from regwacc.figures.wording import listed
from regwacc.market.known import Market
from regwacc.report import charts
from regwacc.report.annex.model import Block, Cell, Notes, Paragraph, Picture, Table, Value
from regwacc.report.annex.printing import distinct, full_stop, text_of
from regwacc.report.attribution import attribution, series_in
from regwacc.sets.parameter_set import ParameterSet

# Each market rate's title, its field in the comparison, and the start of its period's fields.
MARKET_RATES = (
    ("6-month EURIBOR", "euribor_pct", "euribor"),
    ("6-month EURIBOR with the banks' margin", "euribor_plus_margin_pct", "euribor"),
    ("Banks' new loans to companies", "bank_rate_pct", "bank_rate"),
    ("Peer countries' spread", "peer_spread_pct", "peer_spread"),
    ("CDS spread", "cds_spread_pct", ""),
    ("The country's own bond over Germany's", "own_bond_spread_pct", "own_bond_spread"),
)


def history(result: ParameterSet, market: Market, asset_base: Decimal | None) -> Iterator[Block]:
    """Yield the WACC over the years, and what moved it from the year before."""
    earlier = charts.earlier_sets(result, market)
    yield Picture("history", charts.history(result, earlier))
    if not earlier:
        return
    yield Picture("bridge", charts.bridge(result, before := earlier[-1]))
    if asset_base:
        rows: list[list[Cell]] = [
            [
                result.title_of(bridge.after),
                Value(before.shown(bridge.before, WACC)),
                Value(result.shown(bridge.after, WACC)),
                Value(text_of(bridge.change_bp.normalize() + 0)),
                _money(per_year(bridge.change_bp, asset_base)),
            ]
            for bridge in bridges(before, result)
            if bridge.change_bp
        ]
        years = [f"WACC for {side.year}, %" for side in (before, result)]
        headings = ["Sector", *years, "Basis points", "A year"]
        yield Table(f"What the change from {before.year} is worth", headings, rows)


def _money(amount: Decimal | None) -> Value:
    return Value(money(amount, signed=True).replace("-", "−"))


def sensitivities(result: ParameterSet, asset_base: Decimal | None) -> Iterator[Block]:
    """Yield what each WACC is made of, and how it responds to each input."""
    yield Picture("composition", charts.made_of(result))
    yield Picture("sensitivity", charts.sensitivities(result))
    if asset_base:
        fixed = [row for row in result.rows if row["applied_wacc_pct"] != row["wacc_pct"]]
        rows: list[list[Cell]] = [
            [result.title_of(row), step, *(_money(per_year(move, asset_base)) for move in moves)]
            for row in result.rows
            if row not in fixed
            for step, *moves in sensitivity(row, result.method.header.formula)
        ]
        caption = "What a step in each input is worth a year, before the WACC is rounded"
        yield Table(caption, ["Sector", "Step", "Down", "Up"], rows, [2, 2, 1.2, 1.2])
        if fixed:
            names = listed(map(result.title_of, fixed))
            text = f"No amounts are given for {names}, where the applied WACC is another rate."
            yield Paragraph(text, "note")


def against_the_market(result: ParameterSet, market: Market) -> Iterator[Block]:
    """Yield the comparison of the allowed cost of debt with the market's, if there is one."""
    comparison = crosscheck(result, market)
    if not comparison.is_comparable:
        return

    def cell(value: Decimal | None) -> Value:
        return Value("–" if value is None else text_of(round_half_up(value, 2)))

    names = "cost_of_debt_pct", "one_year_cost_of_debt_pct", "country_premium_pct"
    allowed: list[list[Cell]] = [
        [result.title_of(row), *(cell(record[name]) for name in names)]
        for row, record in zip(result.rows, comparison.rows, strict=True)
    ]
    headings = [
        "Sector",
        "Cost of debt, %",
        "With a one-year risk-free rate, %",
        "Country premium, %",
    ]
    yield Table("What is allowed", headings, allowed)
    rates: list[list[Cell]] = []
    for title, field, dated in MARKET_RATES:
        if (rate := comparison.market.get(field)) is not None:
            year, months = (comparison.market.get(f"{dated}_{x}") for x in ("year", "months"))
            part = f", {months} of 12 months" if months and months < 12 else ""
            rates.append([title, cell(rate), f"{year or ''}{part}"])
    yield Table("The market's rates", ["Rate", "Per cent", "Period"], rates, [3, 1, 2])
    below = (
        text for note, text in result.notes_for_reports() if note.kind is Kind.BELOW_THE_MARKET
    )
    yield Notes(distinct([*below, *map(result.reader.sentence, comparison.notes)]))


def sources(result: ParameterSet, market: Market) -> Iterator[Block]:
    """Yield the source files with their hashes, the cited publications, and the credits."""
    used = {origin.sha256 for origin in result.origins()}
    origins = [*result.origins(), *market.origins()]
    if citation := result.method.header.citation:
        yield Paragraph(
            f"{full_stop(citation)} A source that names no other document is in this one.",
            lead="The method:",
        )
    rows: list[list[Cell]] = [
        [
            origin.publisher[:1].upper() + origin.publisher[1:],
            origin.file + ("" if sha256 in used else " (not used for the result)"),
            f"{origin.fetched_at:%Y-%m-%d %H:%M}",
            sha256,
        ]
        for sha256, origin in {o.sha256: o for o in origins if o.file}.items()
    ]
    headings = ["Source", "File", "Fetched (UTC)", "SHA-256"]
    yield Table("The source files", headings, rows, [1.3, 4, 1.7, 3.9], is_dense=True)
    cited = (o.citation for o in result.origins() if o.publisher == "bundled")
    if citations := sorted(set(cited)):
        yield Paragraph("These publications give the figures that are marked as published:", "note")
        yield Notes(citations)
    for credit in attribution(origins, [*series_in(result), *market.series_read]):
        yield Paragraph(credit, "note")
