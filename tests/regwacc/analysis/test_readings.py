"""explain, diff and check. Figures not worked out here are those of `../shared/methods.md`."""

import hashlib
from pathlib import Path

import pytest

from tests.support import answer, cli, data, months, oecd_csv, write
from warehouse import bundled
from warehouse.home import now


def test_explain_reaches_the_files_and_sums_up_months_by_year(real_home):
    lines = answer("explain", 2020, "water")["rows"]
    years = [line for line in lines if line["publisher"] == "OECD"]
    assert [line["period"] for line in years] == [str(year) for year in range(2009, 2019)]
    assert years[-1]["value"] == pytest.approx(0.3964, abs=5e-5)
    digest = hashlib.sha256(data("damodaran/betaEurope_2017-01.xls").read_bytes()).hexdigest()
    assert {line["sha256"] for line in lines if line["publisher"] == "Damodaran"} == {digest}
    for line, following in zip(lines, [*lines[1:], {"depth": 0}], strict=True):
        if following["depth"] <= line["depth"] and not line["rule"]:
            assert line["citation"] or (line["sha256"] and line["fetched_at"]), line
    assert digest in cli("explain", 2020, "water").stdout
    assert (
        sum(
            line["publisher"] == "OECD"
            for line in answer("explain", 2020, "water", "--months")["rows"]
        )
        == 120
    )


def effects(*arguments, sector="water"):
    return {
        r["input"]: r["effect_bp"]
        for r in answer("diff", *arguments)["rows"]
        if r["sector"] == sector
    }


def test_diff_between_years():
    # Rf and Rc pass through whole, the debt premium by half, and the asset beta times 5.
    assert effects(2020, 2027) == {
        "risk_free_pct": -59,
        "country_premium_pct": -19,
        "debt_premium_pct": -27.5,
        "asset_beta": 13,
        "rounding": -0.5,
        "wacc_pct": -93,
    }


def test_diff_shares_an_interaction_evenly():
    found = effects(2020, 2020, "--set", "asset_beta=0.476", "--set", "market_premium_pct=6")
    assert (found["asset_beta"], found["market_premium_pct"]) == (0.1 * 550, 42.6)


def test_diff_between_methods_and_dates():
    found = effects(2014, 2014, "--method", "ee-2014", "--method", "ee-2014-review")
    assert (found["country_premium_pct"], found["issuance_cost_pct"]) == (-30, 7.5)
    write("taxed.toml", 'extends = "fi-2009"\nformula.wacc = "no_tax"')
    assert "formula" in effects(
        2009, 2009, "--method", "fi-2009", "--method", "taxed.toml", sector="tv"
    )
    then = now().isoformat()
    cli("import", write("o.csv", oecd_csv(months(2018, 2018, 1.41))))
    assert effects(2020, 2020, "--as-of", then, "--as-of", "2200-01-01") == {
        "risk_free_pct": 10,
        "wacc_pct": 10,
    }
    assert (
        "no sector in common"
        in cli("diff", 2020, 2009, "--method", "ee-2019", "--method", "fi-2009", status=2).stderr
    )


def test_check_passes_and_gives_the_reason_for_each_known_difference():
    rows = {row["id"]: row for row in answer("check")["rows"]}
    tie = rows["table-11/electricity-transmission/wacc_pct"]
    assert (tie["printed"], tie["ours"], tie["result"]) == (4.51, 4.52, "known")
    assert all(row["reason"] for row in rows.values() if row["result"] != "same")


def test_check_holds_printed_inputs_against_market_data(real_home):
    rows = [row for row in answer("check")["rows"] if row["basis"] == "market data"]
    assert {row["id"]: row["ours"] for row in rows if row["result"] == "known"} == {
        "decision-2026/bond_yield_pct": 1.41,
        "yield_pct.de/2018": 0.40,
        "five-years/risk_free_pct": 0.49,
        "peers/country_premium_pct": 0.44,
        "inputs/country_premium_pct": 1.00,
    }
    cli("import", write("o.csv", oecd_csv({"2012-05": 2.5})))
    assert "yield_pct.de/2012" in [
        r["id"] for r in answer("check", status=1)["rows"] if r["result"] == "DIFFERS"
    ]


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
