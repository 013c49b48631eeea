"""The rules that read any series, `round_to`, and a WACC that is given directly."""

import random
from datetime import datetime
from decimal import Decimal

import lxml.html
import openpyxl
import pandas as pd
import pytest

import regwacc
from regwacc.market.known import open_market
from regwacc.sets.derivation import derive_set
from tests.regwacc.report.test_workbook import recalculated, result_rows
from tests.support import (
    answer,
    cli,
    column,
    ecb_csv,
    import_as,
    method_with,
    months,
    own_csv,
    row_where,
    rows,
    weekdays,
    write,
)
from warehouse.home import now

AVERAGE = 'rule = "average", series = "rate_pct", years = [-2, -1]'
# 2022 has 260 weekdays and 2023 has 260, so their mean is 2.5.
DAYS = weekdays(2022, 2023, lambda day: day.year - 2020)
SPELLINGS = {"D": "%Y-%m-%d", "M": "%Y-%m", "Q": "%Y-Q%q", "Y": "%Y"}


def show(rule, year=2024, *options, status=0):
    return answer("show", year, "--method", method_with(rule), *options, status=status)


def notes(found):
    return " ".join(found["notes"])


def loaded_on(monkeypatch, *day):
    monkeypatch.setattr("warehouse.archive.originals.now", lambda: datetime(*day))


def random_series(draw, code):
    """Return a series over 2008 to 2020 with a few stretches taken out."""
    periods = pd.period_range("2008-01-01", "2020-12-31", freq=code)
    series = pd.Series([round(draw.uniform(1, 9), 3) for _ in periods], periods)
    for _ in range(draw.choice([0, 1, 3])):
        start = draw.randrange(len(series))
        length = draw.choice([9, 10, 11, 12]) if code == "D" else 1
        series = series.drop(series.index[start : start + length])
    return series


def mean_by_pandas(series, first, last):
    """Return the mean from the start of one month to the end of another, or None if incomplete."""
    start, end = first.start_time, last.end_time
    every = pd.period_range(start, end, freq=series.index.freq)
    if every[0].start_time != start or every[-1].end_time != end:
        return None
    window = series.reindex(every)
    longest_gap = window.isna().groupby(window.notna().cumsum()).sum().max()
    return window.mean() if longest_gap <= (10 if series.index.freqstr == "D" else 0) else None


def latest_by_pandas(series, month):
    ended = series[series.index.end_time <= month.end_time]
    if series.index.freqstr == "D":
        ended = ended[ended.index.start_time > month.end_time - pd.Timedelta(days=10)]
    else:  # the next period must not have ended too
        ended = ended[(ended.index + 1).end_time > month.end_time]
    return ended.iloc[-1] if len(ended) else None


def random_rule(draw, series, year):
    """Return a rule's keys, and what pandas gives for it."""
    january = pd.Period(f"{year}-01", "M")
    first, last = sorted(draw.choices(range(-6, 1), k=2))

    def of_years(first, last):
        return mean_by_pandas(series, january + 12 * first, january + 12 * last + 11)

    match draw.randrange(4):
        case 0:
            return f'rule = "average", years = [{first}, {last}]', of_years(first, last)
        case 1:
            first = draw.randrange(-60, 0, draw.choice([1, 3]))
            last = first + draw.choice([0, 2, 5, 7, 11])
            expected = mean_by_pandas(series, january + first, january + last)
            return f'rule = "average", months = [{first}, {last}]', expected
        case 2:
            month = draw.randint(1, 12)
            expected = latest_by_pandas(series, january + 12 * last + month - 1)
            return f'rule = "latest", year = {last}, month = {month}', expected
    keys = f'rule = "growth", years = [{first}, {last}]'
    if of_years(first - 1, last) is None:
        return keys, None
    ratio = of_years(last, last) / of_years(first - 1, first - 1)
    return keys, 100 * (ratio ** (1 / (last - first + 1)) - 1)


@pytest.mark.parametrize("seed", [1])
def test_random_series_and_windows_agree_with_pandas(seed):
    draw = random.Random(seed)
    all_series = {
        f"{code}{n}".lower(): random_series(draw, code) for code in "DMQY" for n in (1, 2)
    }
    figures = (
        (name, period.strftime(SPELLINGS[name[0].upper()]), value)
        for name, series in all_series.items()
        for period, value in series.items()
    )
    cli("import", write("all.csv", own_csv(*figures)))
    outcomes = set()
    with open_market() as market:
        for name, series in [*all_series.items()] * 12:
            year = draw.randint(2012, 2021)
            keys, expected = random_rule(draw, series, year)
            text = method_with(
                'rule = "product", of = ["x", 0.001]', f'inputs.x = {{ series = "{name}", {keys} }}'
            )
            found = derive_set(regwacc.load_method(text), year, market).rows[0]["wacc_pct"]
            assert (found and float(1000 * found)) == pytest.approx(expected), (name, year, keys)
            outcomes.add(expected is None)
    assert outcomes == {True, False}
    for name, year, *averages in rows(
        "SELECT series, year, avg_1y, avg_5y, avg_10y FROM series_averages"
    ):
        december = pd.Period(f"{year}-12", "M")
        expected = [
            mean_by_pandas(all_series[name], december - 12 * n + 1, december) for n in (1, 5, 10)
        ]
        assert averages == pytest.approx(expected), (name, year)


@pytest.mark.parametrize(
    ("first", "last", "is_complete"),
    [
        ("2022-12-27", "2023-01-05", True),
        ("2022-12-26", "2023-01-05", False),  # with its weekend, the gap is 13 days
        ("2022-01-01", "2022-01-10", True),
        ("2022-01-01", "2022-01-11", False),
        ("2023-12-22", "2023-12-31", True),
        ("2023-12-21", "2023-12-31", False),
    ],
)
def test_a_daily_window_may_miss_ten_days_and_no_more(first, last, is_complete):
    import_as("rate_pct", {day: x for day, x in DAYS.items() if not first <= day <= last})
    found = show(AVERAGE, status=0 if is_complete else 1)
    assert is_complete or f"to {last}" in notes(found)


def test_a_missing_input_names_the_series_and_the_periods():
    import_as("rate_pct", {m: 2 for m in months(2022, 2023, 0) if m not in ("2022-03", "2022-04")})
    assert "it needs rate_pct for 2022-03 to 2022-04" in notes(show(AVERAGE, status=1))
    import_as("tax", {2021: 20, 2022: 21, 2023: 22})
    cut = show('rule = "average", series = "tax", months = [-18, -7]', status=1)
    assert "tax is yearly, and the window 2022-07 to 2023-06 is not made of whole years" in notes(
        cut
    )


@pytest.mark.parametrize(("value", "rounded"), [(4.124, 4), (4.125, 4.25), (-4.125, -4.25)])
def test_round_to_takes_the_nearest_step(value, rounded):
    assert column(show(f'rule = "constant", value = {value}, round_to = 0.25'), "wacc_pct") == [
        rounded
    ]


@pytest.mark.parametrize(
    ("rule", "more", "message"),
    [
        ('rule = "constant", value = 5, round_to = 0', "", "round_to: must be a step above 0"),
        ('rule = "average", series = "x"', "", "give either years or months"),
        ('rule = "latest", series = "x", year = -1', "", "month: is required"),
        ('rule = "growth", series = "ecb.prices.it", years = [-1, -1]', "", "ecb.price_index.CC"),
        (AVERAGE, 'series.rate_pct = { publisher = "ecb", key = "https://a.b/c" }', "no address"),
        (AVERAGE, 'series.rate_pct = { publisher = "ecb", key = "YC/.." }', "no address"),
        (AVERAGE, 'series.rate_pct = { publisher = "fred", key = "A/B" }', "Known: ecb, oecd"),
    ],
)
def test_a_bad_rule_is_named_with_its_key(rule, more, message):
    assert message in cli("show", 2024, "--method", method_with(rule, more), status=2).stderr


def test_a_value_from_before_its_period_ended_is_provisional_until_a_later_file(monkeypatch):
    loaded_on(monkeypatch, 2023, 12, 15)
    assert "have not ended" in import_as("rate_pct", months(2022, 2023, 2)).stderr
    found = show(AVERAGE)
    assert found["status"] == "provisional" and "2023-12 was loaded before" in notes(found)
    loaded_on(monkeypatch, 2024, 2, 15)
    import_as("rate_pct", months(2022, 2023, 2) | {"2024-01": 2})
    assert show(AVERAGE)["status"] == "final"


def test_a_daily_window_that_was_still_open_is_provisional(monkeypatch):
    loaded_on(monkeypatch, 2023, 12, 27)
    import_as("rate_pct", {day: x for day, x in DAYS.items() if day < "2023-12-27"})
    assert "before the window closed on 2023-12-31" in notes(show(AVERAGE))


def test_a_yield_with_a_future_date_is_warned_of_and_never_known(made_up_home, monkeypatch):
    loaded_on(monkeypatch, 2026, 12, 24)
    before = answer("outlook")["rows"]
    message = cli("import", write("f.csv", own_csv(("yield_pct.de", "2062-09", 3.1)))).stderr
    assert "have not ended, so check their dates: yield_pct.de 2062-09" in message
    assert answer("outlook")["rows"] == before and before[0]["year"] == 2028
    found = show('rule = "yield_month", source = "ecb", country = "DE", year = 0, month = 9', 2062)
    assert (column(found, "wacc_pct"), found["status"]) == ([3.1], "provisional")


def test_the_released_rules_keep_a_forecast_final_and_warn_of_values_that_they_skip(monkeypatch):
    loaded_on(monkeypatch, 2023, 6, 1)
    forecasts = [
        ("rate_pct", 2024, 3),
        *(("beta", f"2023-0{month}", month / 10) for month in (1, 2)),
    ]
    assert "not ended" not in cli("import", write("f.csv", own_csv(*forecasts))).stderr
    found = show('rule = "series", series = "rate_pct", year = 0')
    assert found["status"] == "final" and "skips" not in notes(found)
    for rule in 'rule = "series", year = -1', 'rule = "beta_average", years = [-1, -1]':
        found = show(f'{rule}, series = "beta"')
        assert column(found, "wacc_pct") == [0.1]
        assert "skips 1 other value of beta for 2023" in notes(found)


def test_an_index_from_the_retired_flow_is_not_silently_joined_to_the_new_one():
    def download(flow, provider, values):
        key = f"{flow}.M.IT.N.000000.{provider}.INX"
        lines = "".join(f"{key},{month},{value}\n" for month, value in values.items())
        cli("import", write(f"{flow}.csv", f"KEY,TIME_PERIOD,OBS_VALUE\n{lines}"))

    growth = 'rule = "growth", series = "ecb.price_index.it", years = [-1, -1]'
    download("HICP", "4D0", months(2023, 2023, 95))
    download("ICP", "4", months(2022, 2023, 120))
    found = show(growth)
    assert found["status"] == "provisional" and "base years may differ" in notes(found)
    download("HICP", "4D0", months(2022, 2023, lambda year, _: 95 if year == 2023 else 76))
    assert (column(show(growth), "wacc_pct"), show(growth)["status"]) == ([25], "final")


def test_a_daily_average_is_traced_compared_charted_and_packed():
    import_as("rate_pct", DAYS)
    then, method = now().isoformat(), ("--method", method_with(AVERAGE))
    traced = answer("explain", 2024, "grid", *method)["rows"]
    assert [line["value"] for line in traced] == [2.5, 2.5, 2, 3]
    assert len(answer("explain", 2024, "grid", "--months", *method)["rows"]) == 2 + 520
    import_as("rate_pct", {"2023-06-01": 55}, "--frequency", "daily")  # 52 more in 520 days
    changed = answer("diff", 2024, 2024, "--as-of", then, *method)
    assert row_where(changed, input="wacc_pct")["effect_bp"] == 10
    cli("store", 2024, *method)
    cli("pack", 2024, "-o", "p.zip", *method)
    assert regwacc.verify_pack("p.zip").result.rows[0]["wacc_pct"] == Decimal("2.6")
    cli("report", 2024, "-o", "r.html", *method)
    chart = lxml.html.parse("r.html").getroot().get_element_by_id("chart-series-1")
    assert "window" in chart.text_content() and chart.find(".//svg") is not None


def test_the_workbooks_formulas_reach_each_observation():
    import_as("rate_pct", DAYS)
    import_as("prices", {2021: 100, 2022: 90, 2023: 121})
    more = (
        f"inputs.a = {{ {AVERAGE}, round_to = 0.25 }}\n"
        'inputs.b = { rule = "growth", series = "prices", years = [-2, -1] }\n'
        'inputs.c = { rule = "latest", series = "rate_pct", year = -2, month = 6 }'
    )
    method = method_with('rule = "sum", of = ["a", "b", "c"]', more)
    cli("report", 2024, "--method", method, "-o", "same.xlsx")
    book = openpyxl.load_workbook("same.xlsx")
    book["Observations"].cell(book["Observations"].max_row, 2).value += 130  # a quarter more
    book.save("changed.xlsx")
    waccs = [result_rows(book)["WACC"] for book in recalculated("same.xlsx", "changed.xlsx")]
    assert waccs == [[pytest.approx(2.5 + 10 + 2)], [pytest.approx(2.75 + 10 + 2)]]


def test_the_outlook_holds_a_series_at_its_newest_value():
    import_as("rate_pct", months(2022, 2023, 2) | {"2024-01": 5})
    projected = answer("outlook", "--method", method_with(AVERAGE), "--years", 2)
    figures = [(r["year"], r["wacc_pct"], r["known_share_pct"]) for r in projected["rows"]]
    assert figures == [(2025, 3.5, 54.2), (2026, 5, 4.2)] * 3
    assert "holds rate_pct at 5.0" in notes(projected)


def test_a_decision_may_give_the_wacc_of_a_method_that_has_parts():
    cli("import", write("de.csv", ecb_csv(months(2009, 2021, 2))))
    decision = 'decisions = [{ years = [2021, 2021], cite = "x", inputs.wacc_pct = 4.5 }]'
    method = "--method", write("m.toml", f'extends = "ee-2019"\n{decision}')
    water = row_where(answer("show", 2021, *method, "--set", "inflation_pct=10"), sector="water")
    assert (water["wacc_pct"], water["real_wacc_pct"], water["risk_free_pct"]) == (4.5, -5, None)
    assert answer("show", 2022, *method)["rows"] == answer("show", 2022)["rows"]
    assert column(answer("show", 2021, *method, "--set", "wacc_pct=5"), "wacc_pct") == [5] * 8
    assert 'no input "wacc_pct"' in cli("show", 2020, "--set", "wacc_pct=5", status=2).stderr


def test_a_projection_of_a_daily_series_is_traced():
    import_as("rate_pct", DAYS)
    traced = answer("explain", 2025, "grid", "--scenario", "base", "--method", method_with(AVERAGE))
    assert column(traced, "value") == [3] * 4


def test_an_addition_to_a_given_wacc_is_refused_and_not_dropped():
    method = write("m.toml", 'extends = "dk-forsyningstilsynet"\ninputs.wacc_addition_pct = 0.5')
    assert "would have no effect" in cli("show", 2026, "--method", method, status=2).stderr


def test_an_own_index_with_two_bases_and_a_series_with_uneven_days_are_warned_of():
    cli("import", write("a.csv", "Year,Index 2015=100\n2022,120\n2023,130\n"), "--as", "prices")
    cli("import", write("b.csv", "Year,Index 2023=100\n2023,100\n2024,105\n"), "--as", "prices")
    growth = 'rule = "growth", series = "prices", years = [-1, -1]'
    assert [show(growth, year)["status"] for year in (2024, 2025)] == ["provisional", "final"]
    weekly = dict(list(DAYS.items())[:260:5])
    import_as("rate_pct", weekly | dict(list(DAYS.items())[260:]))
    assert "some months than in others" in notes(show(AVERAGE))


@pytest.mark.parametrize(("gaps", "rest"), [(6, "and 1 more gap."), (8, "and 3 more gaps.")])
def test_gaps_beyond_the_fifth_are_counted(gaps, rest):
    left_out = tuple(f"2022-{month:02}-1" for month in range(1, gaps + 1))
    left_out += tuple(f"2022-{month:02}-2" for month in range(1, gaps + 1))
    import_as("rate_pct", {day: x for day, x in DAYS.items() if not day.startswith(left_out)})
    assert rest in notes(show(AVERAGE, status=1))
