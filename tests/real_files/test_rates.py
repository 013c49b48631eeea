"""A figure in the ECB's, the OECD's or Eurostat's real download is expected as it stands there."""

import pytest

from sources.recognise import parse
from sources.tables import units
from tests.support import answer, cli, data, rows


@pytest.mark.parametrize(
    ("file", "key", "value"),
    [
        ("ecb/irs_api_de_2026-09.csv", ("ecb", "DE", "2026-08"), 3.185),
        ("ecb/fm_api_2024-04.xml", ("ecb", "6M", "2024-03"), 3.893238095238095),
        ("ecb/irs_portal_2026-07.csv", ("ecb", "BE", "2026-05"), 3.60),
        ("ecb/euribor3m_portal_2025-03.csv", ("ecb", "3M", "1994-01"), 6.91),
        ("ecb/mir_portal_2023-12.csv", ("ecb", "EE", "2000-01"), 9.03),
        ("ecb/irs_sdw_2015-12.csv", ("ecb", "AT", "2000-01"), 5.75),
        ("oecd/dp_live_2023-04.csv", ("oecd", "RO", "2023-03"), 7.1),
        ("oecd/fred_cz_2025-06.csv", ("oecd", "CZ", "2000-04"), 6.33715611696),
    ],
)
def test_reads_the_publishers_files(file, key, value):
    frame = parse("rates.csv", data(file).read_bytes()).frame
    rates = {(r.source, r.code, f"{r.month:%Y-%m}"): r.rate_pct for r in frame.itertuples()}
    assert rates[key] == pytest.approx(value, abs=1e-10)


def test_takes_only_the_long_rate_from_the_data_explorer():
    body = data("oecd/data_explorer_pol_2024-04.csv").read_bytes()
    parsed = parse("pol.csv", body)
    assert len(parsed.frame) == body.count(b",IRLT,")
    assert "skipped 2 other series" in parsed.notes[0]


def test_eurostats_own_table_gives_the_yearly_average_that_the_estonian_manual_prints():
    cli("import", data("ecb/eurostat_yields_2025-11.tsv"))
    german = rows("SELECT yield_pct FROM bond_yields WHERE country = 'DE' AND year(month) = 2017")
    assert round(sum(value for (value,) in german) / 12, 2) == 0.32


def test_no_stretch_of_a_real_series_is_taken_for_fractions(real_home):
    series = rows(
        "SELECT measure || '_pct.' || lower(code), list((strftime(month, '%Y-%m'), rate_pct) "
        "ORDER BY month) FROM rates_as_of('infinity') GROUP BY measure, source, code"
    )
    assert len(series) > 50
    for name, rates in series:
        assert units.doubts_on(name, dict(rates)) == []
        for start in range(len(rates)):
            assert not units.are_fractions(name, dict(rates[start : start + 12])), name


@pytest.mark.parametrize("method", ["ee-2014", "ee-2019"])
def test_the_crosscheck_of_2014_has_the_means_of_the_ecbs_months(real_home, method):
    """The margin over EURIBOR is the Estonian manual's 2.4."""
    row = answer("crosscheck", 2014, "--method", method)["rows"][0]
    assert (row["euribor_pct"], row["euribor_plus_margin_pct"], row["bank_rate_pct"]) == (
        0.31,
        2.71,
        2.90,
    )
