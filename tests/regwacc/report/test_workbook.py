"""The workbooks. LibreOffice works each figure out again from the formulas."""

from pathlib import Path

import openpyxl
import pytest

import regwacc
from regwacc.figures.results import FORMS, TITLES
from tests.support import ROOT, WACC_2020, answer, cli, convert, ecb_csv, months, oecd_csv, write


def recalculated(*paths):
    """openpyxl saves formulas without their values, so LibreOffice starts from nothing."""
    for path in paths:
        openpyxl.load_workbook(path).save(path)
    convert("xlsx", "new", *paths)
    return [openpyxl.load_workbook(f"new/{path}", data_only=True) for path in paths]


def result_rows(book):
    return {
        row[0].removesuffix(", %"): list(row[1:])
        for row in book["Result"].iter_rows(min_row=3, values_only=True)
    }


def cell(figure):
    return figure and ("missing" if figure.value is None else float(figure.value))


def assert_same(book, result):
    for name in (field.name for field in result.fields()):
        if name in FORMS and not result.has_other_forms():
            continue
        title = "Weight of debt" if name == "gearing_pct" else TITLES[name]
        ours = [cell(row.figures.get(name)) for row in result.rows]
        assert result_rows(book)[title] == pytest.approx(ours, abs=1e-9), name


def test_libreoffice_gets_our_figures_for_every_method_and_after_a_change(made_up_home):
    write(
        "own.toml",
        'extends = "ee-2019"\ncountry = "BE"\nformula = {wacc = "post_tax", relever = '
        '"with_tax"}\n[inputs]\ntax_pct = 25\ndebt_beta = -0.05',
    )
    cases = [
        ("ee-2019", 2020),
        ("ee-2019", 2027),
        ("ee-2019", 2015),
        ("ee-2014", 2014),
        ("fi-2009", 2009),
        ("own.toml", 2027),
        *((name, 2026) for name in ("sk-urso", "es-cnmc-gas", "se-ei", "gb-ofwat", "br-aneel")),
        ("es-cnmc-electricity", 2020),
        ("es-cnmc-electricity", 2026),
        ("no-rme", 2022),
        ("fi-energy-2016", 2019),
    ]
    results = [regwacc.derive(*case) for case in cases]
    for index, (method, year) in enumerate(cases):
        cli("report", year, "--method", method, "-o", f"{index}.xlsx")
        assert_same(openpyxl.load_workbook(f"{index}.xlsx", data_only=True), results[index])

    book = openpyxl.load_workbook("0.xlsx")
    changes = {
        "Germany's 10-year yield, 2015-03": 9.5,
        "CEER's asset beta for Gas transmission, 2012-01": 0.9,
    }
    for label, value in book["Observations"].iter_rows(min_row=3, max_col=2):
        value.value = changes.get(label.value, value.value)
    book.save("changed.xlsx")
    own = "series,period,value\nceer.asset_beta.gas-transmission,2012,0.9\n"
    cli("import", write("o.csv", oecd_csv({"2015-03": 9.5})), write("own.csv", own))
    results.append(regwacc.derive("ee-2019", 2020))

    books = recalculated(*(f"{index}.xlsx" for index in range(len(cases))), "changed.xlsx")
    for book, result in zip(books, results, strict=True):
        assert_same(book, result)
    assert result_rows(books[0])["WACC"] == WACC_2020
    changed = dict(
        zip((row.sector for row in results[-1].rows), result_rows(books[-1])["WACC"], strict=True)
    )
    assert changed["gas-transmission"] > 4.8


def test_every_derived_cell_is_a_formula_and_inputs_look_like_inputs(made_up_home):
    cli("report", 2020, "-o", "r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == ["Result", "About", "Inputs", "Observations", "Calculation"]
    assert {cell.data_type for cell in book["Calculation"]["B"][2:]} == {"f"}
    assert {cell.data_type for row in list(book["Result"].rows)[2:-1] for cell in row[1:]} == {"f"}
    assert {
        (cell.data_type, cell.font.color and cell.font.color.rgb == "FF0000FF")
        for cell in book["Inputs"]["B"][2:]
    } <= {("n", True), ("f", False), ("f", None)}
    assert all(sheet.freeze_panes for sheet in book)


def test_users_text_stays_text():
    title = '=HYPERLINK("x")'
    write("=m.toml", f"extends = 'fi-2009'\ncitation = '{title}'\nsectors.tv.title = '{title}'")
    cli("report", 2009, "--method", "=m.toml", "-o", "r.xlsx")
    cells = [
        c
        for sheet in openpyxl.load_workbook("r.xlsx")
        for row in sheet
        for c in row
        if "HYPERLINK" in str(c.value)
    ]
    assert {cell.parent.title for cell in cells} == {"Result", "About", "Inputs", "Calculation"}
    assert {cell.data_type for cell in cells} == {"s"}
    assert (
        cli("sql", "SELECT '=1+1' AS \"@a\", -1 AS b", "--format", "csv").stdout
        == "'@a,b\n'=1+1,-1\n"
    )


@pytest.mark.parametrize("path", ["absent/r.xlsx", "folder.xlsx"])
def test_a_path_that_cannot_be_written_leaves_nothing(path):
    Path("folder.xlsx").mkdir()
    assert "cannot be written" in cli("report", 2020, "-o", path, status=1).stderr
    assert [p.name for p in Path().rglob("*")] == ["folder.xlsx"]


def test_the_asset_workbook_recalculates_to_the_schedule():
    command = (
        "assets",
        ROOT / "docs/examples/register.csv",
        "--wacc",
        5,
        "--sector",
        "electricity",
        "--revenue",
        9000,
    )
    found = [
        answer(*command, "-o", "a.xlsx"),
        answer(*command, "--purchase-in-opening", "-o", "b.xlsx"),
    ]
    for book, ours in zip(recalculated("a.xlsx", "b.xlsx"), found, strict=True):
        for cells, row in zip(
            book["Schedule"].iter_rows(min_row=3, values_only=True), ours["rows"], strict=True
        ):
            assert list(cells) == pytest.approx(list(row.values()), abs=1e-6)
        assert "aid" in book["Left out"]["D3"].value


def test_a_window_of_360_months_recalculates():
    yields = months(1996, 2025, lambda year, month: (year - 1990) / 10 + month / 100)
    cli("import", write("ecb.csv", ecb_csv(yields)))
    rule = '{ rule = "yield_months", source = "oecd", country = "DE", months = [-360, -1] }'
    method = write("long.toml", f'extends = "ee-2019"\ninputs.risk_free_pct = {rule}')
    cli("report", 2026, "--method", method, "-o", "r.xlsx")
    (book,) = recalculated("r.xlsx")
    assert result_rows(book)["Risk-free rate"] == pytest.approx([sum(yields.values()) / 360] * 8)
    assert_same(book, regwacc.derive(method, 2026))


def test_a_decided_rate_gives_way_when_an_input_is_changed_as_it_does_with_set():
    transition = (
        'applied = [{ sector = "gas-distribution", takes = "gas-transport", years = [2026] }]'
    )
    for name, method in (
        ("own", "es-cnmc-gas"),
        ("taken", write("m.toml", f'extends = "es-cnmc-gas"\n{transition}')),
    ):
        cli("report", 2026, "--method", method, "-o", f"{name}.xlsx")
        book = openpyxl.load_workbook(f"{name}.xlsx")
        (value,) = (
            v
            for label, v in book["Inputs"].iter_rows(max_col=2)
            if label.value == "Gas transport: asset beta"
        )
        value.value = 0.757
        book.save(f"{name}-changed.xlsx")
    books = recalculated("own.xlsx", "own-changed.xlsx", "taken.xlsx", "taken-changed.xlsx")
    # Half of 2.24, and half of (3.03 + 0.757 × 1.75 × 4.64) / 0.75, make 7.24.
    assert [result_rows(book)["Applied WACC"] for book in books] == [
        [5.44, 5.83], [7.24, 5.83], [5.44, 5.44], [7.24, 7.24]
    ]  # fmt: skip
