"""The views give the means of the publishers' own months and of Damodaran's own editions."""

import pytest

from tests.support import rows


def test_germanys_ten_year_average_from_both_publishers(real_home):
    sql = "SELECT source, avg_10y_pct FROM yield_averages WHERE country = 'DE' AND year = 2018"
    assert dict(rows(sql)) == {"oecd": pytest.approx(1.4105, abs=5e-5), "ecb": 1.41025}


def test_beta_averages_count_the_januaries_that_are_there(real_home):
    sql = "SELECT years_5y, avg_5y, years_10y, avg_10y FROM beta_averages"
    (found,) = rows(f"{sql} WHERE region = 'Europe' AND industry = 'Power' AND year = 2026")
    assert found == pytest.approx(
        (2, (0.502 + 0.424) / 2, 3, (0.596 + 0.502 + 0.424) / 3), abs=5e-4
    )
