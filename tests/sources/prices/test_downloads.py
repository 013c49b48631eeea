"""Each exchange's and vendor's download gives the beta that numpy finds in the same prices."""

import pytest

from sources.prices.reader import read_price_file
from tests.sources.prices import downloads
from tests.sources.prices.downloads import ALPHA, BRAVO, DAYS, INDEX, weekly_beta
from tests.support import answer, cli, column, write

ALPHA_BETA, BRAVO_BETA = weekly_beta(ALPHA), weekly_beta(BRAVO)
MONDAYS, FRIDAYS = DAYS[DAYS.day_of_week == 0], DAYS[DAYS.day_of_week == 4]


@pytest.fixture(autouse=True)
def index_file(home):
    write("index.csv", downloads.closes_under(DAYS, INDEX))


def downloaded(name):
    return write(name, downloads.PRICE_FILES[name])


def beta(file, *options):
    return answer("beta", file, "--index", "index.csv", *options)


def refusal(file, *options):
    return cli("beta", file, "--index", "index.csv", *options, status=2).stderr


def assert_betas(found, *expected):
    assert column(found, "equity_beta") == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", downloads.ONE_COMPANY)
def test_an_exchanges_download_is_one_company(name):
    found = beta(downloaded(name))
    assert_betas(found, ALPHA_BETA)
    assert column(found, "observations") == [len(FRIDAYS) - 1]


@pytest.mark.parametrize("name", downloads.TWO_COMPANIES)
def test_a_table_of_two_companies_is_two_in_any_shape(name):
    assert_betas(beta(downloaded(name)), ALPHA_BETA, BRAVO_BETA)


def test_a_company_with_no_prices_is_named():
    warnings = beta(downloaded("yfinance_failed_ticker.csv"))["warnings"]
    assert "empty, and left out: GONE" in str(warnings)


def test_weekly_closes_under_monday_are_refused_against_a_daily_index():
    message = refusal(write("weeks.csv", downloads.closes_under(MONDAYS, ALPHA.close[FRIDAYS])))
    assert "weeks.csv is weekly, dated on Mondays" in message
    assert "index.csv is daily" in message


def test_fridays_closes_pair_with_a_daily_index_and_the_true_frequency_is_named():
    found = beta(write("fridays.csv", downloads.bloomberg(FRIDAYS)), "--frequency", "daily")
    assert_betas(found, ALPHA_BETA)
    assert found["frequency"] == "weekly"
    assert "the returns are weekly, not daily" in str(found["warnings"])


def test_dates_that_lost_their_zone_are_refused_for_their_sundays():
    evenings_before = downloads.BERLIN_MIDNIGHTS_IN_UTC.tz_localize(None).normalize()
    file = write("shifted.csv", downloads.closes_under(evenings_before))
    assert "prices on Sundays" in refusal(file)


def test_the_first_note_says_how_the_file_was_read():
    assert beta(downloaded("bloomberg.csv"))["notes"][0] == (
        'bloomberg.csv: taken as daily prices of bloomberg, from "PX_LAST", 2021-01-04 to '
        "2021-11-12; not used: PX_VOLUME."
    )


def test_unknown_headings_over_one_shares_prices_are_refused_until_column_settles_them():
    file = write("greek.csv", downloads.ariva("Ημέρα;Άνοιγμα;Υψηλό;Χαμηλό;Κλείσιμο;Όγκος;Αξία"))
    message = refusal(file)
    assert '"Κλείσιμο"' in message
    assert '--column "close=' in message
    assert_betas(beta(file, "--column", "close=Κλείσιμο"), ALPHA_BETA)


def test_a_column_option_that_fits_nothing_is_refused():
    assert "fits no table" in refusal(downloaded("ariva.csv"), "--column", "close=Clsoe")


def test_a_companys_own_figure_outranks_that_for_all_and_both_outrank_the_table():
    table = write("companies.csv", "name,gearing_pct,tax_pct\nAlpha,10,10\nBravo,20,10\n")
    options = "--companies", table, "--tax", "25", "--gearing", "bravo=50"
    found = beta(downloaded("no_date_heading.csv"), *options)
    assert (column(found, "gearing_pct"), column(found, "tax_pct")) == ([10, 50], [25, 25])
    assert column(found, "asset_beta")[1] == pytest.approx(BRAVO_BETA / 1.75, abs=1e-6)


def test_a_stored_beta_keeps_its_warnings_and_a_second_says_what_it_replaces():
    options = "--index", "index.csv", "--tax", 0, "--store", "mine"
    cli("beta", downloaded("ariva.csv"), *options, "--gearing", 50)
    message = cli("beta", downloaded("ariva.csv"), *options, "--gearing", 0).stderr
    assert (
        f"Stored {ALPHA_BETA:.3f} as mine for 2022-01.\nIt replaces {ALPHA_BETA / 2:.3f}" in message
    )
    rule = '{ rule = "beta_average", series = "mine", years = [0, 0] }'
    method = write("my.toml", f'extends = "ee-2019"\ninputs.asset_beta = {rule}\n')
    notes = answer("show", 2022, "--method", method, "--set", "risk_free_pct=1")["notes"]
    assert "the common days cover only 2021-01-04 to 2021-11-12" in str(notes)


def test_reads_yfinances_three_header_lines_and_prefers_adjusted_closes():
    body = (
        "Price,Adj Close,Adj Close,Close,Close\nTicker,A,B,A,B\nDate,,,,\n2020-01-02,1.5,2.5,9,9\n"
    )
    series = read_price_file("y.csv", body.encode()).series
    assert {s.name: s.tolist() for s in series} == {"A": [1.5], "B": [2.5]}
