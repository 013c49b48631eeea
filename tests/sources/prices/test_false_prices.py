"""Some figures only look like a company's closes. The true betas here are numpy's."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from regwacc.errors import InputError
from regwacc.evidence.betas import Window, estimate
from sources.errors import BadInput
from sources.prices.reader import read_price_file
from sources.tables.choices import Choices
from tests.support import answer, cli, column, write, xlsx

DAYS = pd.bdate_range("2019-01-04", "2023-12-29")
DRAW = np.random.default_rng(3)
MARKET = DRAW.normal(0, 0.01, len(DAYS))
INDEX = pd.Series(400 * np.cumprod(1 + MARKET), DAYS, name="index")


def walk(beta, start):
    moves = beta * MARKET + DRAW.normal(0, 0.005, len(DAYS))
    return pd.Series(start * np.cumprod(1 + moves), DAYS).round(4)


ALPHA, BRAVO, UNRELATED = walk(0.6, 12), walk(0.9, 30), walk(0, 1.1)
FRIDAYS, MONTH_ENDS = DAYS[::5], pd.date_range(DAYS[0], DAYS[-1], freq="BME")


def true_beta(days, share=ALPHA):
    own, index = share[days].to_numpy(), INDEX[days].to_numpy()
    return pytest.approx(np.polyfit(index[1:] / index[:-1], own[1:] / own[:-1], 1)[0])


def read(columns, title="", choices=None):
    table = pd.DataFrame(columns).to_csv(index_label="Date")
    return read_price_file("a.csv", (title + table).encode(), choices)


def beta_of(prices, frequency="weekly"):
    return estimate(read({"Alpha": prices}).series[0], INDEX, Window(frequency))


def test_the_last_price_repeated_after_a_delisting_is_no_trade():
    found = beta_of(ALPHA[:"2021-06-25"].reindex(DAYS).ffill())
    assert found.equity_beta == true_beta(FRIDAYS[FRIDAYS <= "2021-06-25"])
    assert "stands still after 2021-06-25" in str(found.warnings)


def test_the_first_price_filled_backwards_is_no_trade():
    found = beta_of(ALPHA["2021-06-24":].reindex(DAYS).bfill())
    assert found.equity_beta == true_beta(FRIDAYS[FRIDAYS >= "2021-06-25"])


def test_a_long_suspension_gives_no_return():
    traded = (DAYS <= "2020-03-06") | (DAYS >= "2022-03-04")
    parts = FRIDAYS[FRIDAYS <= "2020-03-06"], FRIDAYS[FRIDAYS >= "2022-03-04"]
    index, own = (
        np.concatenate([prices[part].pct_change()[1:] for part in parts])
        for prices in (INDEX, ALPHA)
    )
    found = beta_of(ALPHA.where(traded).ffill())
    assert found.equity_beta == pytest.approx(np.polyfit(index, own, 1)[0])


@pytest.mark.parametrize("rows", [DAYS, pd.date_range(DAYS[0], DAYS[-1])])
@pytest.mark.parametrize(("days", "frequency"), [(FRIDAYS, "weekly"), (MONTH_ENDS, "monthly")])
def test_prices_filled_down_keep_their_own_frequency(days, frequency, rows):
    found = beta_of(ALPHA[days].reindex(rows).ffill(), "daily")
    assert (found.equity_beta, found.frequency) == (true_beta(days), frequency)


def test_prices_filled_down_in_a_part_of_the_file():
    days = FRIDAYS[FRIDAYS < "2021"].union(DAYS[DAYS >= "2021"])
    found = beta_of(ALPHA[days].reindex(DAYS).ffill(), "daily")
    assert found.equity_beta == true_beta(days[1:])  # the first may have been filled backwards


def test_a_months_close_under_each_of_its_days_is_refused():
    with pytest.raises(InputError, match=r"only repeated .* cannot be paired"):
        beta_of(ALPHA[MONTH_ENDS].reindex(DAYS).bfill())


@pytest.mark.parametrize("share_of_days", [0.6, 0.2, 0.07])
def test_a_thinly_traded_share_has_a_beta_and_a_warning(share_of_days):
    traded = np.random.default_rng(1).random(len(DAYS)) < share_of_days
    found = beta_of(ALPHA.where(traded).ffill())
    assert found.equity_beta == pytest.approx(0.6, abs=0.2)
    assert "no trade" in str(found.warnings) or "thinly traded" in str(found.warnings)


def test_a_liquid_share_has_no_warning():
    assert beta_of(ALPHA).warnings == []


@pytest.mark.parametrize(
    "heading", ["ALPHA - DIVIDEND YIELD", "DivYld", "ALPHA(MV)", "EUR/USD", "EURSEK=X", "Bund 10Y"]
)
def test_another_measure_is_no_company(heading):
    found = read({"Alpha": ALPHA, heading: UNRELATED, "Bravo (dividend adjusted)": BRAVO})
    assert [series.name for series in found.series] == ["Alpha", "Bravo (dividend adjusted)"]
    assert f'"{heading}" is not taken for a company' in found.warnings[0]


def test_a_yield_under_an_unknown_heading_is_refused():
    with pytest.raises(BadInput, match=r"one share.*--column"):
        read({"Alpha": ALPHA, "Temettü": (50 / ALPHA).round(2)})


def test_a_column_with_no_tie_to_the_index_draws_a_warning():
    assert "cannot be told from zero" in str(beta_of(UNRELATED).warnings)


AVERAGES = ALPHA.resample("ME").mean()


@pytest.mark.parametrize(
    ("heading", "title"), [("Monthly average price", ""), ("Price", "Monatsdurchschnitte\n\n")]
)
def test_averages_are_refused_until_they_are_chosen(heading, title):
    with pytest.raises(BadInput, match="mentions averages"):
        read({heading: AVERAGES}, title)
    chosen = read({heading: AVERAGES}, title, Choices([("close", heading)]))
    assert "mentions averages" in chosen.warnings[0]


def test_averages_that_do_not_say_so_draw_a_warning_and_closes_none():
    assert "monthly averages" in str(beta_of(AVERAGES).warnings)
    assert "averages" not in str(beta_of(ALPHA[MONTH_ENDS]).warnings)


def swapped(day):
    return datetime(day.year, day.day, day.month) if day.day <= 12 else day


@pytest.mark.parametrize(
    "spell",
    [
        lambda day: swapped(day) if day.day <= 12 else f"{day:%m/%d/%Y}",
        lambda day: f"{day:%m.%d.%Y}" if day.day <= 12 else f"{day:%m/%d/%Y}",
        lambda day: f"{swapped(day):%Y-%m-%d}",
    ],
)
def test_dates_that_a_spreadsheet_has_swapped_are_refused(spell):
    rows = [["Date", "Close"], *([spell(day), price] for day, price in ALPHA.items())]
    with pytest.raises(BadInput, match="day and month look swapped"):
        read_price_file("a.xlsx", xlsx({"Prices": rows}))


@pytest.mark.parametrize("spelling", ["%Y.%m.%d.", "%Y. %m. %d.", "%d.%m.%Y."])
def test_dates_that_end_in_a_point(spelling):
    [series] = read({"Utolsó ár": ALPHA.set_axis(DAYS.strftime(spelling))}).series
    assert series.to_dict() == ALPHA.to_dict()


def test_dates_that_cannot_be_read_are_blamed_and_not_the_prices():
    with pytest.raises(BadInput, match='"Date" holds no dates that we can read, as in "04_01"'):
        read({"Close": ALPHA.set_axis(DAYS.strftime("%d_%m"))})


@pytest.mark.parametrize("fields", ["Date,Close", "Tarih,Kapanış"])
def test_names_over_the_dates_of_series_side_by_side(fields):
    lines = ["Alpha,,,Bravo,", f"{fields},,{fields}"]
    lines += [f"{day:%Y-%m-%d},{ALPHA[day]},,{day:%Y-%m-%d},{BRAVO[day]}" for day in DAYS]
    found = read_price_file("a.csv", "\n".join(lines).encode()).series
    assert [(s.name.split()[0], s.iloc[0]) for s in found] == [
        ("Alpha", ALPHA.iloc[0]),
        ("Bravo", BRAVO.iloc[0]),
    ]


def study(columns, *options, status=0):
    write("a.csv", pd.DataFrame(columns).to_csv(index_label="Date"))
    write("index.csv", INDEX.rename("Close").to_csv(index_label="Date"))
    arguments = "beta", "a.csv", "--index", "index.csv", *options
    return cli(*arguments, status=status).output if status else answer(*arguments)


@pytest.mark.parametrize("old", ["#REF!", "-3", "", "ask", "£4"])
def test_nothing_before_the_window_refuses_a_file_or_chooses_its_column(old):
    adjusted = ALPHA.astype(object).where(DAYS >= "2022-06-01", old)
    options = "--start", "2023-01-06", "--currency", "EUR"
    found = study({"Close": BRAVO, "Adj Close": adjusted}, *options)
    assert column(found, "equity_beta") == [true_beta(FRIDAYS[FRIDAYS >= "2023-01-06"])]


def test_a_bad_price_in_the_window_is_refused_by_its_line():
    prices = ALPHA.astype(object).where(DAYS[-9] != DAYS, "#REF!")
    said = study({"Close": prices}, "--start", "2023-01-06", status=2)
    assert f"line {len(DAYS) - 7}: Close holds the error #REF!" in said


@pytest.mark.parametrize(("written", "ratio"), [("1.3333333333", 4 / 3), ("1:10", 0.1)])
def test_a_listed_split_is_applied_unless_the_closes_allow_for_it(written, ratio):
    splits = pd.Series("0.0", DAYS).where(DAYS != "2022-03-08", written)
    for closes, warned in (ALPHA.where(DAYS < "2022-03-08", ALPHA / ratio), 1), (ALPHA, 0):
        found = study({"Close": closes, "Stock Splits": splits}, "--start", "2019-01-04")
        assert column(found, "equity_beta") == [true_beta(FRIDAYS)]
        assert sum("split" in warning for warning in found["warnings"]) == warned


@pytest.mark.parametrize("written", ["3:4", "#REF!"])
def test_a_split_that_cannot_be_applied_is_named(written):
    splits = pd.Series("0", DAYS).where(DAYS != "2022-03-08", written)
    found = study({"Close": ALPHA.where(DAYS < "2022-03-08", ALPHA * 0.75), "Split": splits})
    assert any("on 2022-03-08" in text and "not applied" in text for text in found["warnings"])


def test_two_companies_that_keep_close_to_each_other_are_two():
    twin = (ALPHA * np.exp(np.random.default_rng(5).normal(0, 0.006, len(DAYS)))).round(4)
    found = read({"Northgrid": ALPHA, "Southgas": twin})
    assert [series.name for series in found.series] == ["Northgrid", "Southgas"]
    assert "is taken for a company" in found.notes[-1]


def test_columns_in_a_fixed_ratio_are_refused():
    with pytest.raises(BadInput, match="one share"):
        read({"Alpha": ALPHA, "Piyasa": (ALPHA * 317.5).round(1)})
