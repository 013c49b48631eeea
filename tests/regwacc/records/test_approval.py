"""An approved version applies everywhere and never moves."""

import csv
import json
import shutil
import sys
from pathlib import Path

import lxml.html
import openpyxl
import pytest
import requests

import regwacc
from flows.steps import derive_and_store
from tests.conftest import TODAY
from tests.regwacc.sets.test_in_force import OWN, extending
from tests.support import (
    ROOT,
    WACC_2020,
    answer,
    cli,
    column,
    ecb_csv,
    home_files,
    months,
    own_csv,
    row_where,
    rows,
    run,
    serving_pages,
    wacc,
    write,
)
from warehouse.home import now

GAS = "gas-distribution"
BOARD = "--by", "The board"
# The manual's 4.60 for gas distribution has a debt premium of 1.08. Half of 0.72 more makes 4.96.
TYPO = own_csv((f"ceer.debt_premium_pct.{GAS}", "2019-01", 1.80))


@pytest.fixture(scope="module")
def approved_template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("approved")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REGWACC_HOME", str(folder / "home"))
        patch.setattr("regwacc.market.known.now", lambda: TODAY)
        derive_and_store([regwacc.load_method()], [2020])
        cli("approve", 2020, *BOARD, "--reference", "Decision 7")
        cli("import", write(folder / "typo.csv", TYPO))
    return folder


@pytest.fixture
def approved(approved_template, tmp_path):
    """Version 1 of 2020 is approved, and a later import would move it."""
    shutil.copytree(approved_template, tmp_path, dirs_exist_ok=True)


def states(*options):
    return [(r["version"], r["state"], r["out_of_date"]) for r in answer("sets", *options)["rows"]]


def test_store_needs_neither_prefect_nor_a_publisher(home):
    program = (
        "import sys, regwacc; regwacc.store_sets(year=2020); assert 'prefect' not in sys.modules"
    )
    run(program, command=[sys.executable, "-c"])
    assert [wacc for (wacc,) in rows("SELECT wacc_pct FROM parameter_sets")] == WACC_2020
    assert len(list((home / "out/ee-2019/2020").iterdir())) == 4
    assert "version 1, unchanged" in cli("store", 2020).stderr


@pytest.mark.parametrize("arguments", [[1990], [2021, "--strict"]])
def test_store_fails_for_a_set_that_it_may_not_store(arguments):
    assert "was not stored" in cli("store", *arguments, status=1).stderr
    assert states() == []


def test_every_command_gives_the_approved_version(approved):
    shown = answer("show", 2020)
    assert column(shown, "wacc_pct") == WACC_2020
    assert (shown["version"], shown["state"], shown["in_force"]) == (1, "approved", True)
    assert (shown["approved_by"], shown["reference"]) == ("The board", "Decision 7")
    assert f"{GAS} from 4.60 to 4.96 (+36 bp)" in shown["notes"][1]
    assert answer("explain", 2020, GAS)["rows"][0]["value"] == 4.60
    assert row_where(answer("diff", 2020, 2021), sector=GAS, input="wacc_pct")["before"] == 4.60
    assert row_where(answer("compare", 2020), method="ee-2019", sector=GAS)["wacc_pct"] == 4.60
    assert row_where(answer("crosscheck", 2020), sector=GAS)["cost_of_debt_pct"] == 3.28
    charges = answer("assets", ROOT / "docs/examples/pump.csv", "--sector", GAS)
    assert row_where(charges, year=2020)["wacc_pct"] == 4.60
    assert regwacc.write_report("r.xlsx", year=2020).version == 1
    assert "Version 1 of ee-2019 2020 is approved" in str(answer("status", "--year", 2020)["notes"])
    cli("report", 2021, "-o", "r.html")
    assert (
        "4.60 to "
        in lxml.html.parse("r.html").getroot().get_element_by_id("chart-bridge").text_content()
    )


def test_current_gives_todays_figures_and_says_that_they_are_not_approved(approved):
    shown = answer("show", 2020, "--current")
    assert (row_where(shown, sector=GAS)["wacc_pct"], shown["state"]) == (4.96, "derived")
    assert "not the approved set" in shown["notes"][0]
    assert answer("explain", 2020, GAS, "--current")["rows"][0]["value"] == 4.96
    assert regwacc.write_report("r.xlsx", year=2020, current=True).version is None
    assert "--current" in cli("show", 2020, "--current", "--stored", 1, status=2).stderr


@pytest.mark.parametrize(
    ("options", "before", "after"),
    [
        (["--current"], 4.60, 4.96),
        (["--stored", 2], 4.96, 4.60),
        (["--stored", 1, "--stored", 2], 4.60, 4.96),
        (["--stored", 1, "--current"], 4.60, 4.96),
    ],
)
def test_diff_compares_versions(approved, options, before, after):
    cli("store", 2020)
    row = row_where(answer("diff", 2020, 2020, *options), sector=GAS, input="wacc_pct")
    assert (row["before"], row["after"]) == (before, after)


def test_a_what_if_starts_from_the_approved_data(approved):
    # One point more of market premium adds half the equity beta of 0.744.
    assert wacc(GAS, 2020, "--set", "market_premium_pct=6") == 4.97
    assert wacc(GAS, 2020, "--set", "market_premium_pct=6", "--current") == 5.33
    shown = answer("show", 2020, "--set", "market_premium_pct=6")
    assert (shown["state"], shown["in_force"], "version" in shown) == ("what-if", False, False)
    assert answer("show", 2020, "--set", "inflation_pct=2")["in_force"]


def test_a_refresh_stores_nothing_and_leaves_the_files_alone(approved, home, capsys):
    files = home_files(home / "out" / "ee-2019" / "2020")
    for year in 2020, 2021:
        outcome = derive_and_store([regwacc.load_method()], [year], reports=True)
        assert "ee-2019 2020 is approved and stays as it is" in capsys.readouterr().err
    assert outcome.failures == []
    assert rows("SELECT year, version FROM set_versions ORDER BY 1") == [(2020, 1), (2021, 1)]
    assert home_files(home / "out" / "ee-2019" / "2020") == files


def test_store_adds_a_draft_beside_the_approved_version(approved, home):
    folder = home / "out" / "ee-2019" / "2020"
    files = home_files(folder)
    assert "draft-2" in cli("store", 2020).stderr
    assert files.items() <= home_files(folder).items()
    assert json.loads((folder / "draft-2/parameters.json").read_bytes())["state"] == "draft"
    assert states() == [(1, "approved", True), (2, "draft", False)]
    view = (
        f"SELECT version, state, approved_by, wacc_pct FROM parameter_sets WHERE sector = '{GAS}'"
    )
    assert rows(view) == [(1, "approved", "The board", 4.60)]
    assert "`regwacc revoke` it first" in cli("approve", 2020, *BOARD, status=1).stderr


def test_a_revocation_frees_the_year_and_as_of_gives_what_applied_then(approved, home):
    while_approved = now().isoformat()
    cli("store", 2020)
    cli("revoke", 2020, "--by", "The court", "--reason", "Annulled")
    while_revoked = now().isoformat()
    assert wacc(GAS, 2020) == 4.96
    assert "revoked by The court" in answer("show", 2020, "--stored", 1)["notes"][0]
    assert rows("SELECT DISTINCT version, state FROM parameter_sets") == [(2, "draft")]
    assert not (home / "out/ee-2019/2020/draft-2").exists()
    assert json.loads((home / "out/ee-2019/2020/parameters.json").read_bytes())["version"] == 2
    assert "none was revoked" in cli("revoke", 2020, *BOARD, "--reason", "x", status=1).stderr
    cli("withdraw", 1)
    cli("approve", 2020, *BOARD, "--stored", 2)
    assert states() == [(1, "revoked", False), (2, "approved", True)]
    past = [answer("show", 2020, "--as-of", at) for at in (while_approved, while_revoked)]
    assert [(row_where(x, sector=GAS)["wacc_pct"], x["state"]) for x in past] == [
        (4.60, "approved"),
        (4.96, "derived"),
    ]


def test_approve_refuses_what_was_not_looked_at(home):
    assert "`regwacc store`" in cli("approve", 2020, *BOARD, status=1).stderr
    assert not home.exists()
    derive_and_store([regwacc.load_method()], [2020, 2021])
    assert "--by must not be empty" in cli("approve", 2020, "--by", " ", status=2).stderr
    assert "--allow-provisional" in cli("approve", 2021, *BOARD, status=1).stderr
    cli("approve", 2021, *BOARD, "--allow-provisional")
    assert not answer("show", 2021)["in_force"]  # Estonia published no table for it
    cli("import", write("typo.csv", TYPO))
    assert "give --stored 1" in cli("approve", 2020, *BOARD, status=1).stderr
    assert "+36 bp" in cli("approve", 2020, *BOARD, "--stored", 1).stderr


def test_an_approved_version_outlasts_an_edit_a_mistake_and_the_loss_of_its_file():
    method = "--method", extending("se-ei", "inputs.gearing_pct = 50")
    first = answer("store", 2026, *method)["rows"]
    cli("approve", 2026, *BOARD, *method)
    assert not answer("show", 2026, *method)["in_force"]  # it is not Sweden's rate
    extending("se-ei", "inputs.gearing_pct = 60")
    assert states(*method) == [(1, "approved", True)]
    for spoil, cause in [
        (lambda: None, "the WACC moves for electricity"),
        (lambda: write("m.toml", "not = = toml"), "not valid TOML"),
        (Path("m.toml").unlink, "no such method file"),
    ]:
        spoil()
        shown = answer("show", 2026, *method)
        assert shown["rows"] == first
        assert cause in shown["notes"][1]
    assert answer("show", 2026, "--method", "m")["rows"] == first


def test_approval_publishes_a_method_that_extends_no_shipped_one():
    cli("import", write("de.csv", ecb_csv(months(2023, 2023, 3))))
    method = "--method", write("m.toml", OWN.format(""))
    assert not answer("store", 2024, *method)["in_force"]
    cli("approve", 2024, *BOARD, *method)
    shown = answer("show", 2024, *method)
    assert shown["in_force"]
    assert "in force" not in " ".join(shown["notes"])
    assert not answer("show", 2024, *method, "--set", "gearing_pct=60")["in_force"]
    cli("revoke", 2024, *BOARD, *method, "--reason", "Annulled")
    assert not answer("show", 2024, *method, "--stored", 1)["in_force"]


def test_the_approved_version_applies_while_the_warehouse_is_lost(approved, home):
    (home / "warehouse.duckdb").unlink()
    shown = answer("show", 2020)
    assert (shown["state"], column(shown, "wacc_pct")) == ("approved", WACC_2020)
    assert "`regwacc rebuild`" in shown["notes"][1]
    assert states() == [(1, "approved", None)]


def test_an_approval_stands_if_its_files_cannot_be_written_and_store_writes_them(home):
    cli("store", 2020)
    blocked = home / "out/ee-2019/2020/report.xlsx"
    blocked.unlink()
    blocked.mkdir()
    message = cli("approve", 2020, *BOARD, status=1).stderr
    assert "Approved version 1" in message
    assert "`regwacc store 2020 --method ee-2019` writes them" in message
    blocked.rmdir()
    cli("store", 2020)
    assert json.loads(blocked.with_name("parameters.json").read_bytes())["state"] == "approved"


def identity_in(text):
    return list(next(csv.DictReader(text.splitlines())).items())[-7:]


IDENTITY = [
    ("method", "ee-2019"), ("year", "2020"), ("currency", "EUR"), ("version", "1"), ("what_if", ""),
    ("state", "approved"), ("in_force", "True"),
]  # fmt: skip


def test_every_file_says_which_set_it_is(approved, home):
    folder = home / "out" / "ee-2019" / "2020"
    assert identity_in((folder / "parameters.csv").read_text("utf-8")) == IDENTITY
    assert identity_in(cli("show", 2020, "--format", "csv").stdout) == IDENTITY
    document = json.loads((folder / "parameters.json").read_bytes())
    assert [(name, str(document.get(name, ""))) for name, _ in IDENTITY] == IDENTITY
    about = openpyxl.load_workbook(folder / "report.xlsx")["About"]
    header = lxml.html.parse(folder / "report.html").find(".//header").text_content()
    for words in "ee-2019", "2020", "EUR", "ersion 1 as stored", "approved; in force":
        assert words in str(list(about.values))
    for words in "ee-2019", "2020", "EUR", "Approved, version 1", "the rate in force":
        assert words in header


def test_the_page_and_its_downloads_give_the_approved_version(approved):
    with serving_pages() as (address, _):

        def get(path, **query):
            return requests.get(address + path, {"year": 2020, **query}, timeout=60)

        def shown(**query):
            table = lxml.html.fromstring(get("", **query).text).get_element_by_id("figures")
            return table.xpath("string(.//tr[th='Gas distribution']/td[last()]/a)")

        assert (shown(), shown(**{"set.market_premium_pct": 6})) == ("4.60", "4.97")
        assert "+36 bp" in get("").text
        assert "4.96" not in lxml.html.fromstring(get("changes").text).xpath("string(//table)")
        download = get("download", **{"as": "csv"})
        assert identity_in(download.text) == IDENTITY
        assert "2020-version-1-approved.csv" in download.headers["Content-Disposition"]
        what_if = next(
            csv.DictReader(
                get(
                    "download", **{"as": "csv", "set.tax_pct": 5, "set.gearing_pct": 60}
                ).text.splitlines()
            )
        )
        assert (what_if["version"], what_if["state"], what_if["in_force"]) == (
            "",
            "what-if",
            "False",
        )


@pytest.fixture
def approved_file():
    """The user's own method, with 2021 approved: 0.5 × (1 + 1.5) + 0.5 × (1 + 0.8 × 5) = 3.75."""
    cli("import", write("yields.csv", ecb_csv(months(2019, 2021, 1))))
    derive_and_store([regwacc.load_method(write("mine.toml", OWN.format("")))], [2021])
    cli("approve", 2021, "--method", "mine.toml", *BOARD)
    write("register.csv", "asset,cost,acquired,life_years\npump,100,2021,1\n")
    return Path("mine.toml")


def test_assets_name_the_basis_of_each_years_own_method(approved_file):
    write(approved_file, OWN.format("").replace('"vanilla"', '"pre_tax"') + "tax_pct = 20")
    charges = answer("assets", "register.csv", "--sector", "water", "--method", approved_file)
    assert row_where(charges, year=2021)["wacc_pct"] == 3.75
    (warning,) = (note for note in charges["notes"] if "not on one basis" in note)
    assert "in 2021;" in warning and warning.endswith("in 2022.")


def test_a_sector_keeps_its_approved_name(approved_file):
    write(approved_file, OWN.format("").replace("sectors.water", "sectors.pipes"))
    compared = answer("compare", 2021, "--method", approved_file)
    assert row_where(compared, method="mine", sector="water")["wacc_pct"] == 3.75
    refused = cli("assets", "register.csv", "--sector", "pipes", "--method", "mine", status=2)
    assert 'The approved set of mine has no sector "pipes" in 2021' in refused.stderr


def test_another_file_of_the_same_name_says_that_the_approval_is_not_its_own(approved_file):
    Path("copy").mkdir()
    write("copy/mine.toml", OWN.format("").replace("gearing_pct = 50", "gearing_pct = 60"))
    shown = answer("show", 2021, "--method", "copy/mine.toml")
    assert shown["state"] == "derived" and "go under the name mine-2" in shown["notes"][0]


def test_a_deleted_file_is_said_to_be_gone(approved_file):
    approved_file.unlink()
    gone, method = "The file of mine, mine.toml, is gone", ("--method", "mine")
    assert gone in str(answer("show", 2021, "--current", *method)["notes"])
    assert gone in str(answer("sets")["notes"])
    assert gone in cli("store", 2021, *method).stderr
    assert row_where(answer("compare", 2021, *method), method="mine")["wacc_pct"] == 3.75


def test_as_of_an_approval_says_that_it_was_revoked_since(approved):
    then = now().isoformat()
    cli("revoke", 2020, *BOARD, "--reason", "Annulled")
    shown = " ".join(cli("show", 2020, "--as-of", then).stdout.split())
    assert "approved, as known at" in shown and "was revoked by The board" in shown


def test_sql_warns_when_the_warehouse_lacks_an_approval(approved, home):
    (home / "warehouse.duckdb").unlink()
    assert "`regwacc rebuild` brings them in" in cli("sql", "FROM parameter_sets").stderr


def test_an_edited_entry_never_changes_an_approved_figure(approved, home):
    (path,) = (p for p in (home / "raw/journal").iterdir() if '"fingerprint"' in p.read_text())
    path.write_text(path.read_text().replace('"wacc_pct": 5.76', '"wacc_pct": 6.76'))
    assert "one of them has been edited" in cli("rebuild", status=1).stderr
    path.unlink()
    assert "written again from the warehouse's copy" in cli("rebuild").stderr
    assert [wacc for (wacc,) in rows("SELECT wacc_pct FROM parameter_sets")] == WACC_2020
