"""The rates and tables of `../shared/cases`, with the results that its README gives."""

import csv
import io
import re
from pathlib import Path

import openpyxl
import pytest

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.prices.reader import read_price_file
from sources.recognise import parse
from tests.support import answer, cli, column, data, rows, shared, write, xlsx

YIELDS = "SELECT country, strftime(month, '%Y-%m'), yield_pct FROM bond_yields ORDER BY ALL"
GERMANY = [("DE", "2018-01", 1.1), ("DE", "2018-02", 1.2), ("DE", "2018-03", 1.3)]
FINLAND = [("FI", "2020-01", 2.1), ("FI", "2020-02", 2.2), ("FI", "2020-03", 2.3)]


def case(name):
    return shared(f"cases/{name}")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ecb_quarterly.csv", "quarterly"),
        ("fred_annual.csv", "yearly"),
        ("ecb_changes.csv", "period-to-period change"),
    ],
)
def test_what_is_no_monthly_rate_is_refused_by_name(name, cause):
    assert cause in cli("import", case(f"rates/{name}"), status=2).stderr.lower()
    assert answer("loads")["rows"] == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fred_side_by_side.csv", GERMANY + FINLAND),
        ("sdmx_deleted_row.csv", GERMANY[::2]),
        ("sdw_status_column.csv", GERMANY),
        ("sdw_cr_cr_lf.csv", GERMANY),
        ("eurostat.tsv", [*GERMANY[:2], ("EE", "2018-02", 1.5)]),
    ],
)
def test_an_ordinary_download_gives_its_months(name, expected):
    said = cli("import", case(f"rates/{name}")).stderr
    assert rows(YIELDS) == expected
    assert re.search(f"{name}: taken as monthly .*2018-01 to .*per cent", said)


def test_a_few_single_months_that_a_user_types_are_months():
    cli("import", write("a.csv", "DATE,IRLTLT01DEM156N\n2018-05,1.1\n2019-05,1.2\n2020-05,1.3\n"))
    assert [month for _, month, _ in rows(YIELDS)] == ["2018-05", "2019-05", "2020-05"]


def test_eurostats_own_table_gives_the_yearly_average_that_the_estonian_manual_prints():
    cli("import", data("ecb/eurostat_yields_2025-11.tsv"))
    german = [
        value for country, month, value in rows(YIELDS) if (country, month[:4]) == ("DE", "2017")
    ]
    assert round(sum(german) / 12, 2) == 0.32


@pytest.mark.parametrize("name", ["life_in_months.csv", "other_headings.csv"])
def test_a_life_of_five_years_in_any_words(name):
    found = answer("assets", case(f"tables/{name}"), "--wacc", 5)
    assert column(found, "depreciation")[:3] == [120, 240, 240]


@pytest.mark.parametrize("zeros", ["", "000000000", "000000000000"])
def test_rates_of_return_do_not_depend_on_the_size_of_the_amounts(zeros):
    register = case("tables/large_amounts.csv").read_text().replace("000000000,", f"{zeros},")
    found = answer("assets", write("register.csv", register), "--wacc", 5)
    assert (round(found["irr_pct"], 3), round(found["xirr_pct"], 3)) == (5.008, 5.100)


def test_loans_in_thousands_beside_equity_in_euros():
    found = answer("crosscheck", 2020, "--loans", case("tables/loans_in_thousands.csv"))
    assert set(column(found, "gearing_pct")) == {50}


def test_a_unit_that_we_do_not_know_is_refused_and_not_dropped():
    file = write("a.csv", "asset,cost (lakh),acquired,life_years\nPump,12,2020,5\n")
    assert '"lakh" may be a unit' in cli("assets", file, "--wacc", 5, status=2).stderr


def test_own_figures_in_basis_points_become_per_cent():
    cli("import", write("a.csv", "series,period,value (bp)\ndefault_spread_pct.ee,2030-01,79\n"))
    assert rows("SELECT value FROM own_figures") == [(0.79,)]


@pytest.mark.parametrize("name", ["missing.csv", "missing.xlsx"])
def test_a_filled_template_supplies_what_a_set_lacks(name):
    rule = '{ rule = "series", series = "%s", year = 0 }'
    inputs = f"debt_premium_pct = {rule % 'my_premium_pct'}\nasset_beta = {rule % 'my_beta'}"
    method = write("my.toml", f'extends = "ee-2019"\n[inputs]\n{inputs}\n')
    assert "--template FILE" in str(answer("show", 2020, "--method", method, status=1)["notes"])
    cli("status", "--year", 2020, "--method", method, "--template", name)
    if name.endswith(".csv"):
        table = list(csv.reader(Path(name).read_text().splitlines()))
    else:
        table = [list(row) for row in openpyxl.load_workbook(name).active.values]
    assert [row[:2] for row in table[1:]] == [["my_beta", "2020-01"], ["my_premium_pct", "2020-01"]]
    table[2][2] = 1.25
    write(name, as_text(table) if name.endswith(".csv") else xlsx({"Own figures": table}))
    cli("import", name)
    assert rows("SELECT series, value FROM own_figures") == [("my_premium_pct", 1.25)]
    options = "--year", 2020, "--method", method, "--template", name
    assert "with values in it" in cli("status", *options, status=2).stderr


def as_text(table, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(table)
    return text.getvalue()


def with_decimal_commas(table):
    return [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in table]


def with_days_spelt(table, spelling):
    return [[re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", spelling, cell) for cell in row] for row in table]


SAVED_AGAIN = {
    "utf-16 with tabs": lambda table: as_text(table, "\t").encode("utf-16"),
    "german excel": lambda table: as_text(
        with_days_spelt(with_decimal_commas(table), r"\3.\2.\1"), ";"
    ).encode("cp1252"),
    "slashes and a mark": lambda table: as_text(with_days_spelt(table, r"\1/\2/\3")).encode(
        "utf-8-sig"
    ),
    "a workbook": lambda table: xlsx({"Sheet1": table}),
}


def read(name, body):
    if name.startswith("prices"):
        return [(s.name, s.to_dict()) for s in read_price_file("a.csv", body).series]
    if name.startswith("rates"):
        return parse("a.csv", body).frame.to_dict()
    return (read_loans if "loans" in name else read_register)("a.csv", body)[0].to_csv()


@pytest.mark.parametrize("how", SAVED_AGAIN)
@pytest.mark.parametrize(
    "name",
    [
        "prices/bloomberg.csv",
        "prices/bloomberg_blanks.csv",
        "prices/long_table.csv",
        "prices/midnight_in_utc.csv",
        "prices/no_date_heading.csv",
        "prices/yfinance_by_ticker.csv",
        "prices/yfinance_flattened.csv",
        "rates/eurostat.tsv",
        "rates/fred_side_by_side.csv",
        "rates/sdmx_deleted_row.csv",
        "rates/sdw_status_column.csv",
        "tables/life_in_months.csv",
        "tables/loans_in_thousands.csv",
        "tables/other_headings.csv",
    ],
)
def test_a_file_that_is_saved_again_reads_as_the_clean_one(name, how):
    lines = case(name).read_text().splitlines()
    table = list(csv.reader(lines, delimiter="\t" if name.endswith(".tsv") else ","))
    assert read(name, SAVED_AGAIN[how](table)) == read(name, case(name).read_bytes())
