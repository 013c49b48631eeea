"""The Word annex and the summary. The figures are read back from the file with python-docx."""

import re
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import docx
import lxml.html
import pytest

import regwacc
from regwacc.figures.results import FIELDS
from tests.support import cli, convert, ecb_csv, import_as, method_with, months, weekdays, write

CASES = [("ee-2019", 2020), ("fi-2009", 2009), ("se-ei", 2026), ("es-cnmc-gas", 2026)]


def annex(year, method, *options, path="a.docx"):
    cli("report", year, "--method", method, "-o", path, *options)
    return docx.Document(path)


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def text_of(document):
    in_tables = (cell for table in document.tables for row in cells(table) for cell in row)
    return "\n".join([*(paragraph.text for paragraph in document.paragraphs), *in_tables])


def styled(document, style):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == style]


def page_one(document):
    """Return each printed figure by its title, and by its row's or "" if all rows share it."""
    found = {}
    for headings, *rows in map(cells, document.tables[1:]):
        for name, *texts in rows:
            if headings[0] == "Parameter":
                found[name.removesuffix(", %"), ""] = texts[0]
            else:
                titles = (heading.removesuffix(", %") for heading in headings[1:])
                found |= {(title, name): text for title, text in zip(titles, texts, strict=True)}
    numbers = {key: text.replace("−", "-").rstrip("*") for key, text in found.items()}
    return {key: Decimal(text) for key, text in numbers.items() if text != "–"}


@pytest.mark.parametrize(("method", "year"), CASES)
def test_page_one_has_every_figure_of_the_set(method, year):
    result, printed = regwacc.derive(method, year), page_one(annex(year, method, "--summary"))
    for row in result.rows:
        for name, figure in row.figures.items():
            title = FIELDS[name].title
            shown = printed.get((title, result.title_of(row)), printed.get((title, "")))
            if shown is None:  # another name for the WACC is not repeated
                assert figure.value == row["wacc_pct"], name
            else:
                assert shown == figure.value.quantize(shown, ROUND_HALF_UP), name
                assert shown == figure.value or shown.as_tuple().exponent <= -2


def test_a_reader_who_recomputes_from_page_one_gets_the_wacc_or_is_told_what_comes_out():
    document = annex(2009, "fi-2009", "--summary")
    printed, notes = page_one(document), " ".join(styled(document, "Note"))
    rows, missed = {row for _, row in printed if row}, 0
    for row in rows:
        debt, equity = printed["Cost of debt", row], printed["Cost of equity", row]
        gearing, tax = printed["Gearing", ""] / 100, printed["Tax rate", ""] / 100
        wacc = round(gearing * debt + (1 - gearing) * equity / (1 - tax), 2)
        missed += wacc != printed["WACC", row]
        assert (f"{wacc} for {row}" in notes) == (wacc != printed["WACC", row])
    assert missed
    assert "more places" not in text_of(annex(2020, "ee-2019", "--summary"))


def test_a_rounded_figure_is_never_padded():
    method = write(
        "m.toml", 'extends = "se-ei"\nrounding.equity_beta = 2\ninputs.asset_beta = 0.468'
    )
    # 0.468 × (1 + 0.794 × 36 / 64) is 0.677.
    assert (
        str(page_one(annex(2026, method, "--summary"))["Equity beta", "Electricity networks"])
        == "0.68"
    )
    assert " 0.68 " in cli("show", 2026, "--method", method).stdout


def test_the_annex_is_made_of_words_own_parts_and_says_what_the_page_says(made_up_home):
    cli("store", 2020)
    cli("approve", 2020, "--by", "The board", "--reference", "Order 7/2019")
    document = annex(2020, "ee-2019")
    facts = dict(cells(document.tables[0]))
    assert facts["Regulator"] == "Estonian Competition Authority"
    assert re.match("Approved, version 1, by The board .* Order 7/2019", facts["State"])
    assert facts["Data"] == "All data complete."
    assert "Risk-free rate" in styled(document, "Heading 2")
    captions = styled(document, "Caption")
    assert len(captions) == len(document.tables) - 1 + len(document.inline_shapes)
    assert "PAGE" in document.sections[0].footer._element.xml
    text = text_of(document)
    assert "in court or in policy debates" in text
    assert not re.search(r"\bfinal\b|EURIBOR|`regwacc", text)
    assert not re.search("[0-9a-f]{64}", " ".join(p.text for p in document.paragraphs))

    everything = annex(2020, "ee-2019", "--sections", "all")
    cli("report", 2020, "-o", "r.html")
    page = lxml.html.fromstring(Path("r.html").read_text("utf-8"))
    assert styled(everything, "Heading 1") == page.xpath("//h2/text()")
    assert [cells(table) for table in everything.tables[1:]] == [
        [[cell.text_content() for cell in row] for row in table.iter("tr")]
        for table in page.iter("table")
    ]
    assert "EURIBOR" in text_of(everything)


def test_the_appendix_has_a_year_to_a_row_and_days_as_monthly_means():
    import_as("days_pct", weekdays(2019, 2020, lambda day: day.month + day.day / 100))
    yields = months(2019, 2020, lambda year, month: year - 2018 + month / 100)
    cli("import", write("it.csv", ecb_csv(yields, "IT")))
    parts = (
        'inputs.a_pct = { rule = "average", series = "days_pct", years = [-2, -1] }\n'
        'inputs.b_pct = { rule = "yield_months", source = "ecb", months = [-24, -1] }'
    )
    method = method_with('rule = "sum", of = ["a_pct", "b_pct"]', parts)
    days, by_month = map(cells, annex(2021, method, "--sections", "observations").tables[-2:])
    assert [row[0] for row in days] == ["Year", "2019", "2020"]
    # February 2019 has the weekdays 1, 4 to 8, 11 to 15, 18 to 22 and 25 to 28.
    assert float(days[1][2]) == pytest.approx(2 + (1 + 30 + 65 + 100 + 106) / 20 / 100)
    assert [float(text) for row in by_month[1:] for text in row[1:]] == list(yields.values())


def test_empty_sections_and_charts_of_one_point_are_left_out():
    document = annex(2026, "br-aneel", "--sections", "history,outlook,market,observations")
    assert styled(document, "Heading 1") == ["Result"]


def test_a_reason_is_printed_and_changes_nothing_else_and_users_text_stays_text():
    text = "<w:t>&amp; {PAGE} =1+1 \\u0007"
    method = write(
        "m.toml",
        f'extends = "fi-2009"\nregulator = "{text}"\nsectors.tv.title = "{text}"\n'
        f'inputs.gearing_pct.reason = "{text}\\n\\nA second paragraph."',
    )
    document, expected = annex(2009, method), text.replace("\\u0007", "\ufffd")
    assert styled(document, "Quote") == [expected, "A second paragraph."]
    assert dict(cells(document.tables[0]))["Regulator"] == expected
    assert "section 2.4" in text_of(document)
    result = regwacc.derive(method, 2009)
    assert result.is_in_force()
    assert result.records() == regwacc.derive("fi-2009", 2009).records()


def test_a_summary_is_one_page_and_says_what_a_basis_point_is_worth(made_up_home):
    cases = [("ee-2019", 2027), *CASES]
    for method, year in cases:
        document = annex(
            year, method, "--summary", "--asset-base", "2,500,000,000", path=f"{method}{year}.docx"
        )
        assert "a basis point is worth 250,000" in text_of(document)
    convert("pdf", ".", *Path().glob("*.docx"))
    pages = [
        len(re.findall(rb"/Type ?/Page\b", path.read_bytes())) for path in Path().glob("*.pdf")
    ]
    assert pages == [1] * len(cases)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "a.doc"], "A report is a .docx"),
        (["-o", "a.docx", "--sections", "source"], "Did you mean sources?"),
        (["-o", "a.docx", "--summary", "--sections", "sources"], "takes no --sections"),
        (["-o", "a.xlsx", "--summary"], "are for a .docx or an .html"),
        (["-o", "a.docx", "--asset-base", "1,500"], "a decimal mark or a thousands mark"),
    ],
)
def test_choices_that_do_not_fit_are_refused(options, message):
    assert message in cli("report", 2020, *options, status=2).stderr


def test_a_shift_stands_apart_from_the_value_that_it_moves():
    document = annex(2020, "ee-2019", "--set", "gearing_pct-=5", "--sections", "parameters")
    values = {row[0]: row[1] for table in document.tables for row in cells(table)}
    assert (values["Gearing, before the shift"], values["Gearing, the shift"]) == ("50", "−5")


def test_a_sector_that_gets_another_rate_has_no_amounts_for_its_own_inputs():
    document = annex(2020, "ee-2019", "--asset-base", "100000000", "--sections", "sensitivity")
    sectors = {row[0] for row in cells(document.tables[-1])}
    assert ("Heat producers" in sectors, "Heat networks" in sectors) == (True, False)
    assert "No amounts are given for Heat networks" in text_of(document)
