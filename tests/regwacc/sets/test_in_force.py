"""Which sets are a regulator's rate in force, and which files are one method."""

import shutil
from pathlib import Path

import pytest

import regwacc
from regwacc.method import file as method_file
from regwacc.method.identity import calculation_keys
from regwacc.report.publishing import publish
from tests.support import ROOT, answer, cli, column, ecb_csv, months, write

NEXT_PERIOD = """
[[decisions]]
years = [{}]
cite = "Made up"
[decisions.inputs]
risk_free_pct = {}
debt_premium_pct = 1.14
market_premium_pct = 6.68
asset_beta = 0.37
gearing_pct = 36
tax_pct = 20.6
inflation_pct = 2.02
"""
OWN = """
title = "Made up"
country = "DE"
{}
formula.wacc = "vanilla"
rounding.wacc_pct = 2
sectors.water.asset_beta = 0.4
decisions = [{{ years = [2021, 2021], cite = "Made up", inputs.debt_premium_pct = 1.5 }}]

[inputs]
risk_free_pct = {{ rule = "yield_average", source = "ecb", years = [-1, -1] }}
country_premium_pct = 0
debt_premium_pct = 1
market_premium_pct = 5
gearing_pct = 50
"""
YEARS = {"se-ei": 2026, "es-cnmc-gas": 2026, "ee-2019": 2020, "sk-urso": 2026}


def extending(parent, text, name="m.toml"):
    Path(name).parent.mkdir(exist_ok=True)
    return write(name, f'extends = "{parent}"\n{text}')


def stored_name(path, year=2024):
    return publish([regwacc.load_method(path)], [year]).sets[0].result.method.name


@pytest.mark.parametrize(
    ("parent", "text"),
    [
        ("se-ei", "rounding.wacc_pct = 0"),
        ("se-ei", 'currency = "EUR"'),
        ("se-ei", 'country = "NO"'),
        ("se-ei", "formula.round.equity_beta = 1"),
        ("se-ei", "inputs.wacc_addition_pct = 0.1"),
        ("se-ei", "sectors.gas = { title = 'A sector that was never decided' }"),
        ("se-ei", NEXT_PERIOD.format("2024, 2027", 3.5)),
        ("es-cnmc-gas", "sectors.gas-distribution.equity_beta = 1"),
        ("ee-2019", "applied = []"),
        ("ee-2019", "sectors.heat-producer = false"),  # whose WACC the heat networks get
        ("ee-2019", "published = [2020]\ninputs.gearing_pct = 60"),
    ],
)
def test_a_key_that_the_wacc_uses_takes_a_set_out_of_force(parent, text):
    shown = answer("show", YEARS[parent], "--method", extending(parent, text))
    assert not shown["in_force"]
    assert "rate in force." in " ".join(shown["notes"])


@pytest.mark.parametrize(
    ("parent", "text"),
    [
        ("se-ei", 'title = "Ours"\nnotes = ["A note."]\nregulator = "Ei"'),
        ("se-ei", "rounding.cost_of_debt_pct = 0"),  # the WACC takes it unrounded
        ("se-ei", "carry_decisions = true\nbank_margin.value_pct = 1"),
        ("se-ei", NEXT_PERIOD.format("2028, 2031", 3.5)),
        ("se-ei", NEXT_PERIOD.format("2024, 2027", 2.87)),  # the regulator's own figures again
        ("es-cnmc-gas", 'formula.cite = "Elsewhere"\ninputs.bond_yield_pct.cite = "Elsewhere"'),
        ("es-cnmc-gas", "sectors.gas-distribution = false"),
        ("es-cnmc-gas", "period_years = 3"),  # the decision gives the yield
        ("es-cnmc-gas", "inputs.inflation_pct = 2"),
        ("sk-urso", "sectors.water = false"),
        ("ee-2019", "sectors.post = false"),
    ],
)
def test_a_key_that_the_wacc_does_not_use_leaves_a_set_in_force(parent, text):
    shown = answer("show", YEARS[parent], "--method", extending(parent, text))
    theirs = {r["sector"]: r for r in answer("show", YEARS[parent], "--method", parent)["rows"]}
    assert shown["in_force"]
    assert "not the rate in force" not in " ".join(shown["notes"])
    assert column(shown, "applied_wacc_pct") == [
        theirs[sector]["applied_wacc_pct"] for sector in column(shown, "sector")
    ]


def test_a_users_decision_for_new_years_is_in_force_until_another_file_changes_it():
    extending("se-ei", NEXT_PERIOD.format("2028, 2031", 3.5), "next.toml")
    assert regwacc.derive("next.toml", 2028).is_in_force()
    assert not regwacc.derive(extending("next.toml", "rounding.wacc_pct = 1"), 2028).is_in_force()


def test_another_period_moves_the_window_except_in_its_first_year():
    cli("import", write("fi.csv", ecb_csv(months(2005, 2018, lambda y, _: (2030 - y) / 5), "FI")))
    plain = extending("fi-energy-2016", "", "plain.toml")
    method = extending("fi-energy-2016", "period_years = 4")
    first, last = (regwacc.derive(method, year) for year in (2016, 2019))
    assert last.rows[0]["wacc_pct"] == first.rows[0]["wacc_pct"]
    assert last.rows[0]["wacc_pct"] > regwacc.derive(plain, 2019).rows[0]["wacc_pct"]
    assert not last.is_in_force()
    assert "changes what was decided" in " ".join(last.notes)
    assert "changes what was decided" not in " ".join(first.notes)


def test_a_sector_that_is_given_anothers_rate_gets_the_decided_one_and_is_not_in_force():
    text = 'applied = [{ sector = "gas-distribution", takes = "gas-transport", years = [2026] }]'
    result = regwacc.derive(extending("es-cnmc-gas", text), 2026)
    assert result.to_frame()["applied_wacc_pct"].tolist() == [5.44, 5.44]
    assert [result.is_in_force(s) for s in (None, *result.method.sectors)] == [False, True, False]
    assert regwacc.derive("m.toml", 2025).is_in_force()


def test_a_missing_set_is_not_in_force():
    assert not answer("show", 2018, "--method", "fi-energy-2016", status=1)["in_force"]


@pytest.mark.parametrize("options", [[], ["--set", "inflation_pct=2"]])
def test_data_that_miss_the_printed_table_take_an_unchanged_extension_out_of_force(options):
    cli("import", write("de.csv", ecb_csv(months(2009, 2018, 2))))
    shown = answer("show", 2020, "--method", extending("ee-2019", "sectors.post = false"), *options)
    assert not shown["in_force"]
    assert "for the printed 4.81" in " ".join(shown["notes"])


def test_two_files_that_differ_in_their_period_are_two_methods():
    cli("import", write("de.csv", ecb_csv(months(2020, 2023, lambda year, _: year - 2020))))
    for folder, text in ("first", ""), ("second", "period_years = 4"):
        Path(folder).mkdir()
        cli("store", 2024, "--method", write(f"{folder}/m.toml", OWN.format(text)))
    # Rf + 2.5, where Rf is that of 2023, or of 2021 for the period that starts in 2022.
    stored = answer("sql", "SELECT method, wacc_pct FROM parameter_sets")["rows"]
    assert stored == [{"method": "m", "wacc_pct": 5.5}, {"method": "m-2", "wacc_pct": 3.5}]


@pytest.mark.parametrize(
    ("text", "is_same"),
    [
        ('citation = "Another"\nregulator = "Another"\nnotes = ["Another."]', True),
        ('certainty = "inferred"\ncarry_decisions = false', True),
        ("carry_decisions = true", False),
        ('currency = "EUR"', False),
        ("published = [2024]", False),
        ('asset_rules = "none"', False),
        ("bank_margin.value_pct = 1", False),
    ],
)
def test_every_key_but_the_wording_tells_two_methods_apart(text, is_same):
    first, second = (regwacc.load_method(write("m.toml", OWN.format(x))) for x in ("", text))
    assert (calculation_keys(first) == calculation_keys(second)) == is_same


def test_a_helper_input_that_is_named_like_a_wording_key_still_counts():
    def keys(value):
        text = f'inputs.notes = {value}\ninputs.gearing_pct = "notes"'
        return calculation_keys(regwacc.load_method(extending("se-ei", text)))

    assert keys(40) != keys(50)


def test_a_releases_change_to_a_shipped_parent_does_not_rename_a_moved_file(monkeypatch):
    assert stored_name(extending("se-ei", "inputs.gearing_pct = 50", "old/m.toml")) == "m"
    later = shutil.copytree(method_file.SHIPPED, Path("shipped").absolute())
    text = (later / "se-ei.toml").read_text("utf-8").replace("= 2.87", "= 2.88")
    write(later / "se-ei.toml", text + NEXT_PERIOD.format("2028, 2031", 3.5))
    monkeypatch.setattr(method_file, "SHIPPED", later)
    shutil.move("old", "new")
    assert stored_name("new/m.toml") == "m"
    assert stored_name(extending("se-ei", "inputs.gearing_pct = 55", "other/m.toml")) == "m-2"


def test_a_file_keeps_its_name_when_it_is_edited_after_the_warehouse_was_lost(home):
    assert stored_name(extending("se-ei", "inputs.gearing_pct = 50", "old/m.toml")) == "m"
    shutil.move("old", "new")
    assert stored_name("new/m.toml") == "m"
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    assert stored_name(extending("se-ei", "inputs.gearing_pct = 55", "new/m.toml")) == "m"


def test_a_file_whose_sets_the_last_release_stored_keeps_its_name(home):
    shutil.unpack_archive(ROOT / "tests/formats/format4.zip", home)
    assert stored_name(extending("ee-2019", "inputs.gearing_pct = 55", "my.toml"), 2020) == "my"
