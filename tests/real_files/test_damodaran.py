"""The figures of Damodaran's real workbooks are expected as they stand in his cells."""

import hashlib

import pytest

from sources.errors import BadInput
from sources.recognise import parse
from tests.support import answer, cli, data, rows, shared


def test_every_workbook_imports_or_is_refused_by_name_and_our_betas_equal_his():
    for path in sorted(shared("data/damodaran").iterdir()):
        if path.name.startswith("wacc"):
            assert path.name in cli("import", path, status=2).stderr
        elif path.name.startswith("ratings"):
            assert "--edition" in cli("import", path, status=2).stderr
            assert answer("import", path, "--edition", path.stem[-7:])["rows"][0]["new"] == 15
        else:
            assert path.stem.split("_")[1] in answer("import", path)["rows"][0]["content"]
    assert rows(
        """SELECT count(DISTINCT (region, edition)), count(*),
            count_if(abs(unlevered_beta - published_unlevered_beta) < 1e-6) FROM industry_betas"""
    ) == [(6, 6 * 94, 6 * 94)]
    assert rows("FROM industry_betas WHERE industry ILIKE '%total%'") == []
    assert rows(
        "SELECT spread_pct FROM rating_spreads WHERE sp_rating = 'A+' ORDER BY edition"
    ) == [(1.0,), (1.17,), (0.7,)]
    assert rows(
        """SELECT rating, round(default_spread_pct, 2), round(country_risk_premium_pct, 2),
            cds_spread_pct FROM country_spreads WHERE country = 'EE' AND edition = '2026-01-01'"""
    ) == [("A1", 0.60, 0.91, 0.86)]
    names = dict(rows("SELECT country, country_name FROM country_spreads"))
    assert (names["KR"], names["NA"]) == ("Korea", "Namibia")
    assert "DZ" not in names  # Algeria stands in the table of unrated countries


@pytest.mark.parametrize("name", ["betaEurope_2026-01.xls", "ctryprem_2024-01.xlsx"])
def test_a_cut_off_workbook_is_refused(name):
    body = data(f"damodaran/{name}").read_bytes()
    with pytest.raises(BadInput, match="cut off"):
        parse(name, body[: len(body) // 2])


def test_his_revision_of_january_2026_wins_in_any_order(tmp_path, monkeypatch):
    files = [
        data(f"damodaran/ctryprem_{name}")
        for name in ("2024-01.xlsx", "2026-01.xls", "2026-01_revised.xlsx")
    ]
    seen = []
    for number, order in enumerate([files, files[::-1], [files[2], files[0], files[1]]]):
        monkeypatch.setenv("REGWACC_HOME", str(tmp_path / str(number)))
        for file in order:
            cli("import", file)
        seen.append(rows("SELECT * EXCLUDE (known_at) FROM country_spreads ORDER BY ALL"))
    assert seen[0] == seen[1] == seen[2]
    revised = hashlib.sha256(files[2].read_bytes()).hexdigest()
    assert rows(
        "SELECT sha256 FROM country_spreads WHERE country = 'KE' AND year(edition) = 2026"
    ) == [(revised,)]
