"""Price files of every shape. The cases' betas are those of `../shared/cases/README.md`."""

import pytest

from tests.support import answer, cli, column, shared, write

FIRST, SECOND = 0.8739, 0.4229
ONE_COMPANY = [
    "nasdaq_nordic.csv",
    "ariva.csv",
    "bloomberg.csv",
    "midnight_in_utc.csv",
    "investing_de.csv",
    "investing_it.csv",
    "yfinance_second_heading.csv",
]
TWO_COMPANIES = [
    "yfinance_flattened.csv",
    "sheet_per_company.xlsx",
    "no_date_heading.csv",
    "long_table.csv",
    "yfinance_by_ticker.csv",
    "bloomberg_blanks.csv",
    "yfinance_failed_ticker.csv",
]


def case(name):
    return shared(f"cases/prices/{name}")


def beta(file, *options):
    return answer("beta", file, "--index", case("index.csv"), *options)


def rounded_betas(found):
    return [round(value, 4) for value in column(found, "equity_beta")]


@pytest.mark.parametrize("name", ONE_COMPANY)
def test_an_exchanges_download_is_one_company(name):
    found = beta(case(name))
    assert (rounded_betas(found), column(found, "observations")) == ([FIRST], [42])


@pytest.mark.parametrize("name", TWO_COMPANIES)
def test_a_table_of_two_companies_is_two_in_any_shape(name):
    assert rounded_betas(beta(case(name))) == [FIRST, SECOND]


def test_a_company_with_no_prices_is_named():
    assert "empty, and left out: GONE" in str(beta(case("yfinance_failed_ticker.csv"))["warnings"])


def test_weekly_closes_under_monday_are_refused_against_a_daily_index():
    said = cli("beta", case("weekly_under_monday.csv"), "--index", case("index.csv"), status=2)
    assert "weekly_under_monday.csv is weekly, dated on Mondays" in said.stderr
    assert "index.csv is daily" in said.stderr


def test_fridays_closes_pair_with_a_daily_index_and_the_true_frequency_is_named():
    lines = case("bloomberg.csv").read_text().splitlines()
    fridays = write("fridays.csv", "\n".join([lines[0], *lines[5::5]]))
    found = beta(fridays, "--frequency", "daily")
    assert (rounded_betas(found), found["frequency"]) == ([FIRST], "weekly")
    assert "the returns are weekly, not daily" in str(found["warnings"])


def test_dates_that_lost_their_zone_are_refused_for_their_sundays():
    shifted = case("midnight_in_utc.csv").read_text().replace(" 23:00:00+00:00", "")
    file = write("shifted.csv", shifted.replace(" 22:00:00+00:00", ""))
    assert "prices on Sundays" in cli("beta", file, "--index", case("index.csv"), status=2).stderr


def test_it_says_what_it_took_the_file_to_be():
    assert beta(case("bloomberg.csv"))["notes"][0] == (
        'bloomberg.csv: taken as daily prices of bloomberg, from "PX_LAST", 2023-01-02 to '
        "2023-10-27; not used: PX_VOLUME."
    )


def test_unknown_headings_over_one_shares_prices_are_refused_until_column_settles_them():
    rows = case("ariva.csv").read_text().split("\n", 1)[1]
    file = write("greek.csv", "Ημέρα;Άνοιγμα;Υψηλό;Χαμηλό;Κλείσιμο;Όγκος;Αξία\n" + rows)
    said = cli("beta", file, "--index", case("index.csv"), status=2).stderr
    assert '"Κλείσιμο"' in said
    assert '--column "close=' in said
    assert rounded_betas(beta(file, "--column", "close=Κλείσιμο")) == [FIRST]


def test_a_column_option_that_fits_nothing_is_a_slip():
    options = "--index", case("index.csv"), "--column", "close=Clsoe"
    assert "fits no table" in cli("beta", case("ariva.csv"), *options, status=2).stderr


def test_a_companys_own_figure_outranks_that_for_all_and_both_outrank_the_table():
    table = write("companies.csv", "name,gearing_pct,tax_pct\nAlpha,10,10\nBravo,20,10\n")
    options = "--companies", table, "--tax", "25", "--gearing", "bravo=50"
    found = beta(case("no_date_heading.csv"), *options)
    assert (column(found, "gearing_pct"), column(found, "tax_pct")) == ([10, 50], [25, 25])
    assert column(found, "asset_beta")[1] == pytest.approx(SECOND / 1.75, abs=1e-4)


def test_a_stored_beta_keeps_its_warnings_and_a_second_says_what_it_replaces():
    options = "--index", case("index.csv"), "--tax", 0, "--store", "mine"
    cli("beta", case("ariva.csv"), *options, "--gearing", 50)
    said = cli("beta", case("ariva.csv"), *options, "--gearing", 0).stderr
    assert "Stored 0.874 as mine for 2024-01.\nIt replaces 0.437" in said
    rule = '{ rule = "beta_average", series = "mine", years = [0, 0] }'
    method = write("my.toml", f'extends = "ee-2019"\ninputs.asset_beta = {rule}\n')
    notes = answer("show", 2024, "--method", method, "--set", "risk_free_pct=1")["notes"]
    assert "the common days cover only 2023-01-02 to 2023-10-27" in str(notes)
