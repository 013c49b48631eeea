"""The regulators side by side. Printed figures are from the decision that each method cites."""

from pathlib import Path

import openpyxl

from tests.support import answer, cli, column, write


def by_method(*options):
    found = answer("compare", 2026, *options)
    return {row["method"]: row for row in found["rows"][::-1]}, " ".join(found["notes"])


def test_it_takes_the_methods_in_force_and_the_users_beside_them():
    rows, notes = by_method("--sector", "electricity", "--method", "no-rme")
    assert {method: row["in_force"] for method, row in rows.items()} == {
        "br-aneel": True,
        "dk-forsyningstilsynet": True,
        "pt-erse": False,  # no yields are loaded
        "es-cnmc-electricity": True,
        "se-ei": True,
        "sk-urso": True,
        "no-rme": False,
    }
    sweden = rows["se-ei"]
    assert (sweden["wacc_pct"], sweden["nominal_pre_tax_pct"], sweden["currency"]) == (
        4.53,
        6.64,
        "SEK",
    )
    vanilla = 0.36 * (2.87 + 1.14) + 0.64 * (2.87 + 0.37 * (1 + 0.794 * 36 / 64) * 6.68)
    assert (sweden["nominal_vanilla_pct"], sweden["margin_pct"]) == (
        round(vanilla, 2),
        round(vanilla - 2.87, 2),
    )
    assert "currencies differ" in notes


def test_it_converts_only_with_an_inflation_rate_that_it_names():
    rows, notes = by_method()
    assert rows["br-aneel"]["nominal_pre_tax_pct"] is None
    assert "No inflation rate is known for br-aneel and gb-ofwat" in notes
    rows, notes = by_method("--inflation", "4,0")
    assert rows["br-aneel"]["nominal_pre_tax_pct"] == 16.60  # 1.12115 × 1.04
    assert rows["gb-ofwat"]["nominal_pre_tax_pct"] is None
    assert (rows["se-ei"]["inflation_pct"], rows["se-ei"]["inflation_assumed"]) == (2.02, False)
    assert "assumed for br-aneel" in notes


def test_a_what_if_reaches_those_that_have_its_sector_and_a_slip_is_refused():
    found = answer("compare", 2026, "--sector", "water", "--set", "water.tax_pct=24")
    assert column(found, "wacc_pct") == [4.03, 3.97, 5.47]
    assert "none of these" in cli("compare", 2026, "--set", "gearing=60", status=2).stderr


def test_it_writes_a_page_with_a_chart_and_a_workbook():
    write("m.toml", 'extends = "se-ei"\nsectors.electricity.title = "<b>=1+1"')
    for name in "c.html", "c.xlsx":
        assert "5.39" in cli("compare", 2026, "--method", "m.toml", "-o", name).stdout
    page = Path("c.html").read_text("utf-8")
    assert ("<svg" in page, "<b>" in page, "--inflation" in page) == (True, False, False)
    assert [c.value for c in openpyxl.load_workbook("c.xlsx").active["F"]][2:4] == [8.00, 5.44]
