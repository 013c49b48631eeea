"""Against the real publishers, only on request: `uv run pytest -m live`."""

import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull
from tests.support import row_where

pytestmark = pytest.mark.live


@pytest.mark.parametrize("source", ["ecb", "oecd"])
def test_germanys_ten_year_average_is_the_manuals(source):
    assert steps.load_pulls([pull(source)]) == []
    sql = "SELECT avg_10y_pct FROM yield_averages WHERE country = 'DE' AND year = 2018"
    assert regwacc.query(sql)["avg_10y_pct"][0] == pytest.approx(1.41, abs=0.005)


def test_damodarans_archive_is_read_whole_and_gives_the_manuals_betas():
    pulled = pull("damodaran")
    assert pulled.warnings == []
    assert steps.load_pulls([pulled]) == []
    sql = "FROM beta_averages WHERE region = 'Europe' AND industry = 'Power' AND year = 2019"
    assert regwacc.query(sql)["avg_10y"][0] == pytest.approx(0.566, abs=0.001)


@pytest.mark.parametrize(
    ("series", "period", "value"),
    [
        # These are in the publishers' own downloads. An index may be given another base.
        ("ecb.inflation_pct.u2", "2025-06", pytest.approx(2.0, abs=0.1)),
        ("ecb.price_index.it", "2024-12", pytest.approx(99.3, rel=0.3)),
        ("ecb.expected_inflation_pct", "2022-Q4", pytest.approx(2.175, abs=0.01)),
        ("ecb.aaa_spot_pct.10y", "2025-10-02", pytest.approx(2.784777, abs=0.001)),
        ("ecb.exchange_rate.gbp", "2026-03-27", pytest.approx(0.8672)),
        ("oecd.company_tax_pct.it", "2020", pytest.approx(27.81, abs=0.05)),
        ("ecb.FM/M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA", "2025-01", pytest.approx(2.70, abs=0.01)),
    ],
)
def test_each_further_feed_gives_a_known_value(series, period, value):
    assert steps.load_pulls([pull(series.partition(".")[0], [series])]) == []
    assert (
        float(row_where({"rows": regwacc.list_series(series).records()}, period=period)["value"])
        == value
    )
