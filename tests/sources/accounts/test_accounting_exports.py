"""Registers and tables of loans are read as accounting systems write them."""

from datetime import date

import pytest

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.errors import BadInput
from sources.tables.choices import Choices
from tests.sources.accounts.exports import LOANS_IN_THOUSANDS
from tests.support import answer, column, write, xlsx

ASSETS = "asset,cost,acquired,life_years"
LOANS = "company,sector,equity,loan,rate_pct"


def register(*lines, choices=()):
    return read_register("a.csv", "\n".join(lines).encode(), Choices(choices))[0]


def loans(*lines, choices=()):
    return read_loans("a.csv", "\n".join(lines).encode(), Choices(choices))[0]


@pytest.mark.parametrize(
    "rows",
    [
        "Pump,120,2018,10|Total 2018,120,2018,|Pipe,240,2019,20|Total 2019,240,2019,",
        "Pump,120,2018,10|Pipe,240,2019,20|Võrk kokku,360,,|Grand total,360,,",
        "Pump,120,2018,10|Pipe,240,2019,20|Spolu,360,2019,20",
        "Summe Netz,360,2018,15|Pump,120,2018,10|Pipe,240,2019,20",
    ],
)
def test_subtotals_are_no_assets(rows):
    assert register(ASSETS, *rows.split("|"))["cost"].tolist() == [120, 240]


def test_a_total_station_is_an_asset():
    rows = "Pump,120,2018,10", "Total station,120,2018,5", "Pipe,240,2019,20"
    assert register(ASSETS, *rows)["cost"].sum() == 480


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Total 2019,999,2019,", "looks like a total"),
        ("Toplam,360,2019,", "no life, and its cost is the sum of the 2 rows"),
        (",360,2019,10", "no name, and its cost is the sum of the 2 rows"),
    ],
)
def test_a_doubtful_total_is_refused(row, cause):
    with pytest.raises(BadInput, match=f"line 4: .*{cause}"):
        register(ASSETS, "Pump,120,2018,10", "Pipe,240,2019,20", row)


def warnings(*lines):
    notes = read_register("a.csv", "\n".join(lines).encode())[1]
    return " ".join(note for note in notes if note.startswith("Warning"))


def test_a_named_row_that_sums_those_above_counts_with_a_warning():
    rows = ["Pump,0.1,2018,10", "Pipe,0.2,2018,10", "North,0.3,2018,10", "Van,7,2019,5"]
    rows += ["Gift,0,2019,5", "Van,7,2019,5", "Car,1,2019,5", "Vehicles,15,2019,5"]
    assert "the cost on line 4, 9 is the sum" in warnings(ASSETS, *rows)
    assert len(register(ASSETS, *rows)) == 8


@pytest.mark.parametrize(
    ("total", "message"),
    [("360", ""), ("", ""), ("400", "the total is 400,000.00, but the rows add up to 360,000.00")],
)
def test_the_last_rows_total_is_compared_with_the_rows(total, message):
    top = ASSETS.replace("cost", "cost (EUR thousand)")
    found = warnings(top, "Pump,120,2018,10", "Pipe,240,2019,20", f"Total,{total},,")
    assert message in found if message else not found


def test_a_column_that_marks_grants_is_warned_of():
    assert '"Grant funded" is not used' in warnings(f"{ASSETS},Grant funded", "Pump,1,2018,9,yes")
    assert not warnings(f"{ASSETS},Financial year", "Pump,1,2018,9,2018")


def test_a_companys_total_is_no_company():
    rows = "A,water,600,300,3", "A,water,,100,5", "A Total,water,600,400,3.5"
    found = loans(LOANS, *rows, "Total Energies,gas,90,70,2")
    assert found["company"].tolist() == ["A", "A", "Total Energies"]


@pytest.mark.parametrize("heading", ["Currency", "Para birimi"])
def test_a_column_of_several_currencies_is_refused(heading):
    lines = f"{ASSETS},{heading}", "Pump,1877,2008,10,EEK", "Pipe,240,2019,20,EUR"
    with pytest.raises(BadInput, match="in EEK and EUR"):
        register(*lines)
    assert len(register(*lines, choices=[("currency", "")])) == 2
    with pytest.raises(BadInput, match="in EUR and SEK"):
        loans(f"{LOANS},{heading}", "A,water,600,300,3,EUR", "A,water,,1100,5,SEK")


def test_several_currencies_in_the_cells_are_refused():
    with pytest.raises(BadInput, match="in EUR and USD"):
        register(ASSETS, "Pump,$120,2018,10", "Pipe,240 €,2019,20")


def test_one_currency_or_converted_amounts_are_read():
    assert len(register(f"{ASSETS},Currency", "Pump,1,2018,10,EUR", "Pipe,2,2019,20,€")) == 2
    top = "company,sector,equity (EUR),loan (EUR),rate_pct,currency"
    assert len(loans(top, "A,water,600,300,3,EUR", "A,water,,100,5,SEK")) == 2


@pytest.mark.parametrize("first", ["Loan amount", "loan"])
@pytest.mark.parametrize("owed", ["Outstanding", "Balance at year end"])
def test_the_amount_first_lent_never_wins_over_the_balance(first, owed):
    lines = f"company,sector,equity,{first},{owed},rate_pct", "A,water,600,900,300,3"
    with pytest.raises(BadInput, match=f'--column "loan={owed}"'):
        loans(*lines)
    assert loans(*lines, choices=[("loan", owed)])["loan"].tolist() == [300]


def test_a_remaining_maturity_is_no_balance():
    assert len(loans(f"{LOANS},Remaining maturity", "A,water,600,300,3,7")) == 1


def test_a_scale_on_one_amount_is_refused_where_the_sizes_show_it_meant_for_both():
    top = "company,sector,equity,loan (EUR thousand),rate_pct"
    with pytest.raises(BadInput, match='"equity" has none'):
        loans(top, "A,water,600,300,3")
    with pytest.raises(BadInput, match='"loan" has none'):
        loans("company,sector,equity (EUR m),loan,rate_pct", "A,water,6,3,3")
    assert loans(top, "A,water,600000,300,3")["loan"].tolist() == [300_000]


@pytest.mark.parametrize(
    ("category", "base"),
    [
        ("Immateriaalne põhivara", 234),
        ("0100 Other intangible assets", 234),
        ("Tarkvara", 234),
        ("Sihtfinantseerimine", 234),
        ("Materiaalne põhivara", 234 + 114),
        ("Tangible and intangible", 234 + 114),
    ],
)
def test_what_a_sector_leaves_out_in_a_ledgers_words(category, base):
    file = write("a.csv", f"{ASSETS},category\nA,120,2019,10,{category}\nB,240,2019,20,Pipes\n")
    assert column(answer("assets", file, "--wacc", 5, "--sector", "water"), "base")[0] == base


@pytest.mark.parametrize(
    ("heading", "gone", "kept"),
    [("Status", "Disposed", "Active"), ("Olek", "Maha kantud", "Kasutusel"), ("Active", "no", "y")],
)
def test_an_asset_that_is_gone_needs_its_date(heading, gone, kept):
    rows = f"Pump,120,2018,10,{gone}", f"Pipe,240,2019,20,{kept}"
    with pytest.raises(BadInput, match=r"line 2: .* no date of disposal"):
        register(f"{ASSETS},{heading}", *rows)
    assert len(register(f"{ASSETS},{heading}", *rows, choices=[("status", "")])) == 2
    dated = register(f"{ASSETS},{heading},disposed", f"{rows[0]},2021", rows[1])
    assert dated["disposed"].tolist() == [2021, None]


@pytest.mark.parametrize(
    "none", ["00.00.0000", "31.12.9999", "1899-12-30", "1753-01-01 00:00:00", "0", "1/0/1900"]
)
def test_a_placeholder_is_no_disposal(none):
    found = register(f"{ASSETS},disposed", f"Pump,120,2018,10,{none}", "Van,9,2019,5,2021")
    assert found["disposed"].tolist() == [None, 2021]


def test_a_workbooks_last_day_is_no_disposal():
    rows = [[*ASSETS.split(","), "disposed"], ["Pump", 120, 2018, 10, date(9999, 12, 31)]]
    assert read_register("a.xlsx", xlsx({"A": rows}))[0]["disposed"].tolist() == [None]


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Nutzungsdauer", "010/000", "002/006"),
        ("Life (m)", "120", "30"),
        ("Useful life (years),Useful life (months)", "10,0", "2,6"),
        ("Useful life (years),Useful life (months)", "10,120", "2.5,30"),
        ("Useful life (months),life_years", ",10", "30,"),
        ("life_years,Months", "10,", "2,6"),
    ],
)
def test_lives_in_years_and_months(headings, first, second):
    found = register(f"asset,cost,acquired,{headings}", f"A,1,2018,{first}", f"B,2,2019,{second}")
    assert found["life_years"].tolist() == [10, 2.5]


def test_lives_in_years_and_in_months_that_disagree_are_refused():
    lines = "asset,cost,acquired,Life (years),Life (months)", "A,1,2018,10,60"
    with pytest.raises(BadInput, match="neither the same lives"):
        register(*lines)
    choices = ("life_years", "Life (months)"), ("life_months", "")
    assert register(*lines, choices=choices)["life_years"].tolist() == [5]


@pytest.mark.parametrize("again", ["VÕRU SOOJUS", "Vo\u0303ru Soojus"])
def test_a_company_is_one_however_its_name_is_typed(again):
    text = f"company,sector,equity,loan,rate_pct\nVõru Soojus,heat,9,1,2\n{again},heat,9,3,4\n"
    assert read_loans("l.csv", text.encode())[0]["company"].tolist() == ["Võru Soojus"] * 2


def test_loans_in_thousands_are_scaled_to_the_equity_in_euros():
    found = answer("crosscheck", 2020, "--loans", write("loans.csv", LOANS_IN_THOUSANDS))
    assert set(column(found, "gearing_pct")) == {100 * 600_000 / (600_000 + 900_000)}
