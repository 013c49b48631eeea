"""A cell is read as the spreadsheet shows it, in each kind of workbook."""

import io
import tracemalloc
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.own_figures.single import read_single
from sources.recognise import parse
from sources.tables.choices import Choices
from tests.support import convert

HEADER = ["asset", "cost", "acquired", "life_years", "category", "disposed"]


def workbook(rows, merged=(), epoch=None, **cells):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for span in merged:
        book.active.merge_cells(span)
    for place, value in cells.items():
        book.active[place] = value
    book.save(content := io.BytesIO())
    return content.getvalue()


def register(*rows, **options):
    return workbook([HEADER, *rows], **options)


def refusal(body, read=read_register):
    with pytest.raises(BadInput) as caught:
        read("r", body)
    return str(caught.value)


ROWS = [["Pump", 10, 2020, 4, "grant"], ["Pipe", 25], ["Tank", 40, 2021, 8]]
BOOKS = {
    "merged": register(*ROWS, merged=["C2:C3", "D2:D3", "E2:E4"]),
    "amount": register(ROWS[0], ["Pipe", None, 2020, 4], merged=["B2:B3"]),
    "error": register(ROWS[0], ["Pipe", 25, 2020, 4, None, "=1/0"]),
    "lookup": register(ROWS[0], ["Pipe", 25, 2020, "=NA()"]),
    "nothing": register(ROWS[0], ["Pipe", 25, 2020, 4, None, '=IF(1=1,"",2)', "=1/0"]),
    # 9 March 2020 is 116 years with 29 leap days, and 68 days, after 1 January 1904.
    "mac": register(
        ["Pump", 10, 116 * 365 + 29 + 68, 4],
        ["Pipe", 25, datetime(2020, 3, 9), 4],
        epoch=CALENDAR_MAC_1904,
    ),
}


@pytest.fixture(scope="module")
def saved_by_libreoffice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    for name, body in BOOKS.items():
        (folder / f"{name}.xlsx").write_bytes(body)
    for kind in "xls", "ods", "xlsx":
        convert(kind, folder / "saved", *folder.glob("*.xlsx"))
    return lambda name, kind: (folder / "saved" / f"{name}.{kind}").read_bytes()


def test_each_kind_of_workbook_shows_its_merges_errors_and_epoch(saved_by_libreoffice):
    for kind in "xlsx", "xls", "ods":
        body = {name: saved_by_libreoffice(name, kind) for name in BOOKS}
        assets = read_register("r", body["merged"])[0]
        assert assets[["acquired", "life_years", "category"]].to_numpy().tolist() == [
            [2020, 4, "grant"],
            [2020, 4, "grant"],
            [2021, 8, "grant"],
        ], kind
        assert "line 3: cost is merged with line 2" in refusal(body["amount"]), kind
        assert "line 3: disposed holds the error #DIV/0!" in refusal(body["error"]), kind
        assert "line 3: life_years holds the error #N/A" in refusal(body["lookup"]), kind
        assert read_register("r", body["nothing"])[0]["disposed"].isna().all(), kind
        assert set(read_register("r", body["mac"])[0]["acquired"]) == {date(2020, 3, 9)}, kind


def test_a_formula_with_no_saved_value_is_no_empty_cell():
    assert "line 3: disposed is a formula with no saved value" in refusal(BOOKS["error"])
    last_row = register(ROWS[0], ["=A2", "=B2", "=C2", "=D2"])
    assert "line 3: cost is a formula with no saved value" in refusal(last_row)


def test_a_remark_beside_the_table_is_no_row():
    assets, notes = read_register("r", register(ROWS[0], Z500="checked"))
    assert (len(assets), "line 500" in notes[0]) == (1, True)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#BEZUG!"])
def test_an_error_is_refused_in_a_csv_file_too(error):
    text = f"{','.join(HEADER)}\nPump,10,2020,4,{error},\n"
    assert f"line 2: category holds the error {error}" in refusal(text.encode())


def test_a_row_that_is_merged_in_every_column_is_one_row():
    body = register(ROWS[0], [], ROWS[2], merged=[f"{c}2:{c}3" for c in "ABCDE"])
    assert read_register("r", body)[0]["cost"].tolist() == [10, 40]


def test_a_companys_cells_may_be_merged_over_its_own_loans_only():
    rows = [["company", "sector", "equity", "loan", "rate_pct", "related"]]
    rows += [["A", "gas", 50, 10, 8, "yes"], ["A", "gas", None, 25, 7], ["B", "gas", 9, 40, 3]]
    loans = read_loans("l", workbook(rows, merged=["A2:A3", "C2:C3", "F2:F3"]))[0]
    assert loans["related_party"].tolist() == [True, True, False]
    assert loans["equity"].tolist() == [50, 50, 9]
    assert "line 4: equity is merged" in refusal(workbook(rows, merged=["C2:C4"]), read_loans)


def test_among_a_series_values_only_a_publishers_marker_means_missing():
    def read(file, body):
        return read_single(file, body, "my_pct", Choices())

    rows = [["date", "value"], ["2020-01", 2], ["2020-02", "#N/A"], ["2020-03", 3]]
    assert read("s", workbook(rows)).frame["value"].tolist() == [2, 3]
    assert "line 3: value holds the error #REF!" in refusal(workbook(rows, B3="#REF!"), read)


def test_a_far_cell_costs_no_memory():
    body = workbook([["series", "period", "value"], ["my_pct", "2020-01", 1.5]], XFD3000="note")
    tracemalloc.start()
    parsed = parse("far.xlsx", body)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (parsed.frame["value"].tolist(), peak < 30e6) == ([1.5], True)
    assert "line 3000" in " ".join(parsed.notes)


def read_csv(header, *rows):
    return read_register("r", "\n".join([header, *rows, ""]).encode())


def test_any_date_column_may_show_the_order_of_day_and_month():
    header = "asset,invoice date,Date In Place,cost,life_years"
    for invoice, acquired in ("05/23/2022", date(2022, 6, 1)), ("23/05/2022", date(2022, 1, 6)):
        assets, notes = read_csv(header, f"Pump,{invoice},6/1/22,900,5")
        assert (assets["acquired"][0], 'like "invoice date"' in notes[-1]) == (acquired, True)
    with pytest.raises(BadInput, match="may be day first or month first"):
        read_csv(",".join(HEADER), "A,1,05/23/2022,5,,23/05/2024", "B,2,06/01/2022,5,,")


@pytest.mark.parametrize(
    ("title", "idle", "changing"),
    [("Salvage value", "0.00", "400"), ("Depreciation method", "Straight line", "Declining 150")],
)
def test_a_column_that_would_change_the_result_draws_a_warning(title, idle, changing):
    header = f"asset,cost,acquired,life_years,{title}"
    assert "Warning" not in str(read_csv(header, f"Van,1000,2020,3,{idle}")[1])
    notes = read_csv(header, f"Van,1000,2020,3,{idle}", f"Car,700,2020,3,{changing}")[1]
    assert f'"{title}" is not applied, although it would change the result: line 3.' in notes[-1]


def test_a_flag_in_place_of_dates_is_refused_in_one_line():
    with pytest.raises(BadInput, match=r'^r: "Retired" is a flag and has no dates[^\n]*$'):
        read_csv("Asset,Cost,Acquired,Life,Retired", "A,1,2020,10,1", "B,3,2020,10,0")


def test_a_refusal_groups_its_rows_by_cause():
    rows = [f"Pump {n},x{n},2020,5" for n in range(500)] + ["Pipe,10,2020,-1"]
    with pytest.raises(BadInput) as caught:
        read_csv("asset,cost,acquired,life_years", *rows)
    assert [line.strip()[:43] for line in str(caught.value).splitlines()] == [
        "r: 501 bad rows.",
        *(f'line {n + 2}: cost "x{n}" is not a number' for n in range(3)),
        "and 497 more of this kind, up to line 501",
        "line 502: life_years is -1, but must be abo",
    ]


def test_spreads_that_do_not_rise_as_the_rating_falls_draw_a_warning():
    def warnings(ccc, c):
        text = f"Rating is,Spread is\nC,{c}%\nCC,8.2%\nCCC,{ccc}%\nB,4.2%\nBBB,1.7%\nAAA,0.5%\n"
        return parse("r.csv", text.encode(), Hints(edition=date(2030, 1, 1))).warnings

    assert warnings(6.6, 11.1) == []
    assert "CCC's spread (11.1) is above C's (6.6)" in warnings(11.1, 6.6)[0]


@pytest.mark.parametrize(
    ("series", "values", "doubt"),
    [
        ("my_beta", [0.4, -0.35], "check its sign"),
        ("inflation_pct", [3.3, 0.05, 1.6], ""),
        ("inflation_pct", [0.1], ""),
        ("inflation_pct", [0.02, 0.03, 0.025], "all its values are small"),
        ("inflation_pct", [0.033, 0.021], "looks like a fraction"),
    ],
)
def test_which_own_figures_are_in_doubt(series, values, doubt):
    rows = "".join(f"{series},{2008 + n},{value}\n" for n, value in enumerate(values))
    doubts = parse("own.csv", f"series,period,value\n{rows}".encode()).doubts
    assert [doubt in text for text in doubts] == [True] * bool(doubt)
