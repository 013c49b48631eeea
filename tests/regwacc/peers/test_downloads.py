"""Price files are imported, joined and converted. Every expected beta is numpy's."""

import random
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import regwacc
from flows import steps
from regwacc.analysis.series import series_to_pull
from tests.regwacc.peers.prices import (
    DAYS,
    INDEX,
    SHARES,
    figure,
    load,
    method,
    numpy_beta,
    price_file,
    weekly_returns,
)
from tests.sources.prices import downloads
from tests.support import answer, cli, column, rows, write

pytestmark = pytest.mark.usefixtures("index_home")
ALPHA = SHARES["alpha"]
BETA = pytest.approx(numpy_beta(ALPHA), abs=1e-9)
POUNDS = pd.Series(0.85 * np.cumprod(1 + INDEX.pct_change().fillna(0) * 0.3), DAYS).round(5)


def alpha():
    result = regwacc.derive(method(), 2022)
    beta = None if result.status == "missing" else figure(result, "equity_beta.alpha")
    return beta, result.status, " ".join(result.notes)


def load_rates(code, rates):
    lines = (f"EXR.D.{code}.EUR.SP00.A,{day:%Y-%m-%d},{rate}\n" for day, rate in rates.items())
    cli("import", write(f"{code}.csv", "KEY,TIME_PERIOD,OBS_VALUE\n" + "".join(lines)))


@pytest.mark.parametrize("seed", range(5))
def test_overlapping_downloads_on_any_scales_and_in_any_order_give_numpys_beta(seed):
    chance = random.Random(seed)
    cuts = [0, *sorted(chance.sample(range(50, len(DAYS) - 50), 4)), len(DAYS) - 1]
    spans = [(start - chance.choice([0, 1, 40]), end) for start, end in pairwise(cuts)]
    spans.append(sorted(chance.sample(range(len(DAYS)), 2)))
    parts = [ALPHA[max(start, 0) : end + 1] for start, end in spans]
    files = [
        price_file(f"{n}.csv", part.round(0), **{"Adj Close": part * chance.uniform(0.1, 9)})
        for n, part in enumerate(parts)
    ]
    chance.shuffle(files)
    load(*files, name="alpha")
    assert alpha()[:2] == (BETA, "final")


def test_the_download_that_ends_later_wins_until_it_is_withdrawn():
    wrong = ALPHA.mask(ALPHA.index == "2020-06-05", ALPHA * 1.2)[:"2022-06"]
    load(price_file("new.csv", ALPHA * 2), name="alpha")
    assert "new.csv (load 3) ends last" in str(
        load(price_file("old.csv", wrong), name="alpha").messages()
    )
    assert alpha()[0] == BETA
    cli("withdraw", 3)
    cli("rebuild")
    assert alpha()[0] == pytest.approx(numpy_beta(wrong))


def test_only_the_return_across_files_with_no_common_day_is_left_out():
    load(
        price_file("a.csv", ALPHA[:"2020-06-30"]),
        price_file("b.csv", ALPHA["2020-07":] * 3),
        name="alpha",
    )
    kept = weekly_returns(ALPHA).drop(pd.Timestamp("2020-07-05"))
    beta, status, notes = alpha()
    assert (beta, status) == (pytest.approx(np.polyfit(*kept.to_numpy().T, 1)[0]), "final")
    assert "the return across them, at 2020-07-01, is left out" in notes


def test_another_company_under_the_same_name_is_warned_of():
    load(
        price_file("a.csv", ALPHA[:"2020"]),
        price_file("b.csv", SHARES["bravo"]["2020":]),
        name="alpha",
    )
    assert "Are they one share" in alpha()[2]


@pytest.mark.parametrize(("bad_until", "used"), [("2018-12", "adjusted"), ("2019-06", "plain")])
def test_the_column_is_chosen_for_the_window_and_prices_below_zero_are_skipped(bad_until, used):
    adjusted = SHARES["bravo"].mask(ALPHA.index < bad_until, -0.4)
    file = price_file("alpha.csv", ALPHA, **{"Adj Close": adjusted})
    assert "skipped the prices of zero or less: Adj Close is -0.4" in str(load(file).messages())
    expected = pytest.approx(numpy_beta(adjusted if used == "adjusted" else ALPHA))
    assert alpha()[:2] == (expected, "final")
    window = "--start", "2019-01-01", "--end", "2021-12-31"
    found = answer("beta", file, "--index", price_file("i.csv", INDEX), *window)
    assert column(found, "equity_beta") == [expected]


def test_a_change_from_pence_to_pounds_is_no_return():
    load(price_file("alpha.csv", ALPHA.mask(DAYS < "2020-03-04", ALPHA * 100)))
    beta, _, notes = alpha()
    assert beta == BETA
    assert "hundredfold on 2020-03-04" in notes


@pytest.mark.parametrize(
    ("kept", "status", "message"),
    [
        ((DAYS >= "2019-01-15") & (DAYS <= "2021-12-17"), "final", ""),
        (DAYS >= "2019-01-16", "provisional", "alpha for 2019-01-01 to 2019-01-15"),
        ((DAYS < "2020-02") | (DAYS >= "2020-04"), "provisional", "2020-02-01 to 2020-03-31"),
        (DAYS <= "2021-04-02", "provisional", "117 of about 156 weekly returns"),
        (DAYS <= "2021-03-26", "missing", "116 of about 156 weekly returns"),
        (DAYS >= "2022", "missing", "no prices for 2019 to 2021 are loaded"),
        (DAYS.is_month_end, "missing", "are only monthly"),
    ],
)
def test_the_status_follows_how_much_of_the_window_is_covered(kept, status, message):
    load(price_file("alpha.csv", ALPHA[kept]))
    _, found, notes = alpha()
    assert found == status
    assert message in notes


def test_a_share_is_converted_at_the_ecbs_rate_which_the_refresh_pulls():
    share, index = (
        price_file("alpha.csv", ALPHA * POUNDS * 100, Currency="GBp"),
        price_file("i.csv", INDEX, Currency="EUR"),
    )
    command = "beta", share, "--index", index, "--start", "2019-01-01", "--end", "2021-12-31"
    assert "alpha.csv is in GBP and the index in EUR" in cli(*command, status=2).stderr
    local = column(answer(*command, "--no-convert"), "equity_beta")
    assert local == [pytest.approx(numpy_beta(ALPHA * POUNDS))]
    load(share, currency=None)
    assert "refresh --series ecb.exchange_rate.gbp" in alpha()[2]
    assert series_to_pull([], [regwacc.load_method(method())]) == ["ecb.exchange_rate.gbp"]
    load_rates("GBP", POUNDS.drop(pd.Timestamp("2020-04-13")))  # the ECB closes on Easter Monday
    assert alpha()[:2] == (BETA, "final")
    assert column(answer(*command), "equity_beta") == [BETA]
    steps.derive_and_store([regwacc.load_method(method())], [2022])
    assert "GBP.csv" in str(regwacc.write_pack("p.zip", method(), 2022).own_files)


def test_two_currencies_are_converted_through_the_euro():
    load_rates("GBP", POUNDS)
    load_rates("USD", dollars := (POUNDS**-2).round(5))
    files = price_file("a.csv", ALPHA * POUNDS), "--index", price_file("i.csv", INDEX * dollars)
    found = answer("beta", *files, "--currency", "GBP", "--currency", "i=USD")
    expected = numpy_beta(ALPHA * dollars, INDEX * dollars, slice(None))
    assert column(found, "equity_beta") == [pytest.approx(expected)]


def test_an_unknown_currency_is_said_to_be_assumed():
    load(file := price_file("alpha.csv", ALPHA), currency=None)
    assert "assumed to be bourse's, EUR, for alpha" in alpha()[2]
    found = answer("beta", file, "--index", price_file("i.csv", INDEX))
    assert "The currency of alpha and i is not known" in str(found["notes"])


@pytest.mark.parametrize(
    ("table", "currency"),
    [
        ("Date,Close (SEK)\n2020-01-02,1\n2020-01-03,2", "SEK"),
        ("Currency:,CHF\n\nDate,Close\n2020-01-02,1\n2020-01-03,2", "CHF"),
        ("Date,Close\n2020-01-02,£1\n2020-01-03,£2", "GBP"),
        ("Date,Close\n2020-01-02,$1\n2020-01-03,$2", None),
        ("Date,EURO STOXX\n2020-01-02,1\n2020-01-03,2", None),
    ],
)
def test_the_currency_is_taken_from_what_the_file_states(table, currency):
    load(write("x.csv", table), currency=None, name="x")
    assert rows("SELECT DISTINCT currency FROM share_prices WHERE series = 'x'") == [(currency,)]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ({"Close": ALPHA, "Currency": "GBP"}, ["--currency", "EUR"], "in GBP, and --currency says"),
        ({"Close": ALPHA, "Currency": np.where(DAYS < "2020", "HRK", "EUR")}, [], "EUR from 2020"),
        ({"Close": ALPHA}, ["--currency", "EURR"], "not a currency's code"),
        (SHARES, ["--as", "one"], "--as names one company"),
        (
            {"Close": INDEX * 2},
            ["--as", "bourse", "--currency", "USD"],
            "those in bourse.csv are in EUR",
        ),
        (
            {"Close": INDEX[::5]},
            ["--as", "bourse"],
            "are weekly, but those in bourse.csv are daily",
        ),
    ],
)
def test_prices_that_would_mislead_are_refused(table, options, message):
    write("x.csv", pd.DataFrame(table).to_csv())
    assert message in cli("import", "x.csv", "--prices", *options, status=2).stderr


def test_every_shape_is_imported_under_the_names_that_beta_gives():
    index = write("index.csv", downloads.closes_under(downloads.DAYS, downloads.INDEX))
    files = [
        write(name, downloads.PRICE_FILES[name])
        for name in (*downloads.ONE_COMPANY, *downloads.TWO_COMPANIES)
    ]
    for imported in load(*files, dry_run=True, currency=None).loaded:
        study = regwacc.estimate_betas([imported.arrival.receipt.file], index, convert=False)
        counts = imported.arrival.parsed.table["series"].value_counts().to_dict()
        assert counts == {share.name.lower(): len(share) for share in study.shares}
    assert rows("SELECT DISTINCT series FROM share_prices") == [("bourse",)]


def test_prices_are_listed_as_a_series():
    (listed,) = (row for row in answer("series")["rows"] if row["name"] == "bourse")
    assert (listed["unit"], listed["count"], listed["last"]) == ("EUR", len(DAYS), "2022-12-30")
    assert column(answer("series", "Bourse"), "value") == pytest.approx(INDEX.tolist())
    total = rows("SELECT sum(value) FROM observations WHERE series = 'bourse'")[0][0]
    assert total == pytest.approx(INDEX.sum())


@pytest.mark.parametrize(
    ("older", "currency", "message"),
    [
        (ALPHA.mask(DAYS == "2020-09-11", ALPHA * 1.3)[:"2020"], "EUR", "returns on 2020-09-11"),
        (ALPHA[:"2020-06-01"] / 2, "EUR", "by a factor of 2, which cannot be checked"),
        (ALPHA[:"2020"], None, "old.csv states no currency, and is assumed to be in EUR"),
    ],
)
def test_whatever_a_join_assumes_is_said(older, currency, message):
    load(price_file("old.csv", older), name="alpha", currency=currency)
    load(price_file("new.csv", ALPHA["2020-06":]), name="alpha")
    assert message in alpha()[2]
