"""`diff` splits a change of the WACC by input. The effects are arithmetic on the inputs."""

from tests.support import answer, cli, months, oecd_csv, write
from warehouse.home import now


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


def test_diff_shows_the_applied_wacc_in_new_fields():
    cli("import", write("o.csv", oecd_csv(months(2018, 2018, 0.4))))  # The OECD's average.
    found = [row for row in answer("diff", 2020, 2021)["rows"] if row["sector"] == "heat-network"]
    # Rf falls from 1.41 to 1.06. The applied WACC also drops from 5.76 to the network's own 4.58.
    *_, total = found
    assert (total["input"], total["effect_bp"], total["applied_effect_bp"]) == (
        "wacc_pct",
        -35,
        -153,
    )
    assert "applied_wacc_pct" not in [row["input"] for row in found]
    lines = [line for line in cli("diff", 2020, 2021).stdout.splitlines() if "applied_wacc" in line]
    assert [line.split() for line in lines] == [["applied_wacc_pct", "5.76", "4.23", "-153.00"]]
