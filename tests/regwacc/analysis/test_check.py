"""`check` recomputes what the papers print. The printed figures are in the methods' files."""

from pathlib import Path

import pytest

from tests.publisher import MANUAL
from tests.support import answer, cli, column, months, oecd_csv, write
from warehouse import bundled


def test_check_passes_and_gives_the_reason_for_each_known_difference():
    rows = {row["id"]: row for row in answer("check")["rows"]}
    tie = rows["table-11/electricity-transmission/wacc_pct"]
    assert (tie["printed"], tie["ours"], tie["result"]) == (4.51, 4.52, "known")
    assert all(row["reason"] for row in rows.values() if row["result"] != "same")


def test_check_compares_printed_inputs_with_market_data():
    def results(status=0):
        found = answer("check", "--method", "ee-2019", status=status)["rows"]
        return {r["id"]: (r["ours"], r["result"]) for r in found if r["basis"] == "market data"}

    # The manual's clause 2.1 prints 0.41 for 2018, where the OECD's months average 0.3964.
    yearly = MANUAL | {2018: 0.3964}
    yields = months(2009, 2018, lambda year, month: round(yearly[year] + (-1) ** month / 10, 4))
    cli("import", write("oecd.csv", oecd_csv(yields)))
    found = results()
    assert found["yield_pct.de/2012"] == (1.50, "same")
    assert found["yield_pct.de/2018"] == (0.40, "known")
    assert found["five-years/risk_free_pct"] == (0.49, "known")  # 2014 to 2018 sum to 2.47
    cli("import", write("revised.csv", oecd_csv({"2012-05": 2.6})))  # for 1.4
    assert results(status=1)["yield_pct.de/2012"] == (1.60, "DIFFERS")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("de,2018,0.41", "de,2018,0.36"),
        ("2009-02,3.93", "2009-02,3.94"),
        ("power,2015-01,0.571", "power,2015-01,0.581"),
    ],
)
def test_check_fails_when_a_bundled_input_changes(old, new, monkeypatch):
    monkeypatch.setattr(
        bundled,
        "PATH",
        Path(write("bundled.csv", bundled.PATH.read_text("utf-8").replace(old, new))),
    )
    assert "DIFFERS" in cli("check", status=1).stdout


def test_check_rounds_once_and_counts_only_what_it_computes():
    found = answer("check", "--method", "fi-2009")
    by_id = {row["id"]: (row["ours"], row["result"]) for row in found["rows"]}
    assert by_id["text/fixed (high)/wacc_pct"] == (11.1, "known")  # it is 11.149
    assert by_id["text/fixed (low)/asset_beta"] == (0.55, "given")
    # Four columns of six rows in the table, and six WACCs in the text, of which one differs.
    assert found["notes"][0].startswith("29 agree, 2 differ for a known reason")


def test_check_gives_the_reason_for_a_line_that_it_cannot_compute():
    printed = '[[printed]]\nid = "t"\nyear = 2012\ncite = "x"\nvalues.risk_free_pct = 2.3'
    method = write("m.toml", f'extends = "fi-2009"\n{printed}')
    found = answer("check", "--method", method, status=1)
    assert column(found, "result") == ["not computed"]
    assert "FI's 10-year yield for 2012-02" in found["rows"][0]["reason"]
    assert found["notes"][0].startswith("0 agree, 0 differ for a known reason, and 0 differ")
