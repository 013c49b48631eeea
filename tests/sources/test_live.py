"""Against the real publishers, only on request: `uv run pytest -m live`."""

import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull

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
