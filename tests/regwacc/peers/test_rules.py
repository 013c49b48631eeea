"""The rules peer_beta and peer_gearing, and what the other commands show of a group."""

import io
import statistics
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import regwacc
from regwacc.records.pack_format import SUMS, with_sums, zipped
from tests.conftest import TODAY
from tests.regwacc.peers.prices import (
    GEARINGS,
    INDEX,
    SHARES,
    figure,
    load,
    load_own,
    method,
    numpy_beta,
    price_file,
    weekly_returns,
)
from tests.regwacc.report.test_workbook import assert_same, recalculated
from tests.support import answer, cli, own_csv, write

pytestmark = pytest.mark.usefixtures("group_home")
BETAS = {name: numpy_beta(prices) for name, prices in SHARES.items()}


def unlevered(beta, gearing, tax=0, debt_beta=0):
    leverage = (1 - tax / 100) * gearing / (100 - gearing)
    return (beta + debt_beta * leverage) / (1 + leverage)


def standard_error(name):
    _, covariance = np.polyfit(*weekly_returns(SHARES[name]).to_numpy().T, 1, cov=True)
    return covariance[0, 0] ** 0.5


def vasicek(name):
    precision = standard_error(name) ** -2
    return (BETAS[name] * precision + 4) / (precision + 4)


def asset_beta(file, **overrides):
    return float(regwacc.derive(file, 2022, overrides=overrides).rows[0]["asset_beta"])


@pytest.mark.parametrize(
    ("options", "average", "adjusted"),
    [
        ("", statistics.mean, BETAS.get),
        (', average = "median"', statistics.median, BETAS.get),
        (', adjust = "blume"', statistics.mean, lambda name: BETAS[name] * 2 / 3 + 1 / 3),
        (', adjust = "vasicek"', statistics.mean, vasicek),
    ],
)
def test_the_betas_are_adjusted_then_unlevered_then_averaged(options, average, adjusted):
    expected = average(unlevered(adjusted(name), GEARINGS[name]) for name in SHARES)
    assert asset_beta(method(SHARES, options=options)) == pytest.approx(expected)


@pytest.mark.parametrize("relever", ["no_tax", "with_tax"])
@pytest.mark.parametrize("what_if", [{}, {"tax_pct": 10, "grid.debt_beta": 0.2}])
@pytest.mark.parametrize("more", ["", "debt_beta = 0.1"])
def test_a_group_of_one_is_relevered_to_its_own_equity_beta(relever, what_if, more):
    result = regwacc.derive(method(relever=relever, more=more), 2022, overrides=what_if)
    assert float(result.rows[0]["equity_beta"]) == pytest.approx(BETAS["alpha"])


def test_a_companys_own_tax_rate_replaces_the_methods():
    load_own(
        ("tax_pct.alpha", "2020-12", 10),
        ("tax_pct.alpha", "2021-12", 20),
        ("tax_pct.bravo", "2015-12", 30),
    )
    taxes = {"alpha": 15, "bravo": 30, "carlo": 25}
    file = method(SHARES, "with_tax", more="debt_beta = 0.1")
    expected = statistics.mean(unlevered(BETAS[n], GEARINGS[n], taxes[n], 0.1) for n in SHARES)
    assert asset_beta(file) == pytest.approx(expected)
    assert "the tax rate is carried from 2015-12" in str(regwacc.derive(file, 2022).lacking())


@pytest.mark.parametrize(
    ("accounts", "gearing", "status", "message"),
    [
        (
            {"2019-12": (1, 3), "2020-12": (1, 1), "2021-12": (3, 1), "2022-12": (9, 1)},
            50,
            "final",
            "",
        ),
        ({"2019-Q2": (1, 3), "2020-06": (1, 1), "2021-06-30": (1, 3)}, 100 / 3, "final", ""),
        ({"2019": (1, 3), "2020": (1, 3), "2021": (1, 3)}, 25, "final", "as of its 31 December"),
        (
            {"2019-12": (1, 3), "2021-01": (1, 1)},
            37.5,
            "provisional",
            "no gearing is dated within 2020 ",
        ),
        (
            {"2019-12": (1, 3), "2020-12": (1, 1), "2021-12": (1, "")},
            37.5,
            "provisional",
            "no market value for 2021-12",
        ),
        ({"2018-12": (1, 1)}, None, "missing", "Import gearing_pct.NAME, or both net_debt.NAME"),
        ({"2020-12": (-2, 1)}, None, "missing", "which give no gearing"),
    ],
)
def test_gearing_is_the_mean_over_the_dates_in_the_window(accounts, gearing, status, message):
    cli("withdraw", 5)
    kinds = "net_debt.alpha", "market_value.alpha"
    load_own(
        *(
            (kind, day, x)
            for day, pair in accounts.items()
            for kind, x in zip(kinds, pair, strict=True)
        )
    )
    found = answer("show", 2022, "--method", method(), status=int(status == "missing"))
    assert (found["rows"][0]["gearing_pct"], found["status"]) == (pytest.approx(gearing), status)
    assert message in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("'alpha'", "'alpha', 'brovo'", 1, 'under the name "brovo". Did you mean bravo?'),
        ("'alpha'", "'alpha', 'zulu'", 1, "--prices` must load those of zulu"),
        ("Bourse", "Borse", 1, "Did you mean bourse?"),
        ("'alpha'", "'alpha', 'bourse'", 2, "is both a company and the index"),
        ("'alpha'", "'alpha', 'Alpha'", 2, "among the companies twice"),
        ('"peer_beta", group = "grids"', '"peer_beta", group = "grid"', 2, "Did you mean grids?"),
        (", years = [-3, -1]", "", 2, "groups.grids: give either years or months"),
        ("asset_beta =", "equity_beta =", 2, "gives an asset beta"),
    ],
)
def test_a_mistake_in_a_group_says_what_to_supply(old, new, status, message):
    write("wrong.toml", Path(method()).read_text().replace(old, new))
    printed = cli("show", 2022, "--method", "wrong.toml", status=status).output
    assert message in " ".join(printed.split())


def test_an_import_names_only_the_sets_that_it_moves_also_if_it_breaks_one():
    cli("store", 2022, "--method", method())
    assert (
        "grids 2022 moved"
        in cli("import", write("a.csv", own_csv(("gearing_pct.alpha", 2021, 70)))).stderr
    )
    assert "but 40.0 for 2021-12 in accounts.csv" in str(regwacc.derive(method(), 2022).notes)
    assert load(price_file("other.csv", INDEX)).moved == []
    negative = own_csv(*(("gearing_pct.alpha", f"{year}-Q4", -4) for year in (2019, 2020, 2021)))
    printed = cli("import", write("b.csv", negative)).stderr
    assert "can no longer be derived" in printed
    assert "alpha has a gearing of -4" in printed
    assert "is load 8" in printed


def test_a_range_of_the_debt_beta_is_judged_with_its_effect_on_the_peers():
    file = method(more='debt_beta = { rule = "range", low = 0, high = 0.2 }')
    result = regwacc.derive(file, 2022, overrides={"gearing_pct": 20})
    assert result.rows[0]["wacc_pct"] < result.rows[1]["wacc_pct"]
    assert "higher WACC" not in str(result.notes)


def test_a_copy_of_the_index_is_no_peer_and_a_copy_of_a_peer_is_warned_of():
    load(price_file("copy.csv", INDEX * 2), price_file("twin.csv", SHARES["alpha"]))
    assert "alpha and twin have the same" in str(
        regwacc.derive(method(["alpha", "twin"]), 2022).notes
    )
    assert "are those of the index" in str(regwacc.derive(method(["copy"]), 2022).lacking())


def test_explain_reaches_the_price_files_and_diff_names_the_companies():
    lines = answer("explain", 2022, "grid", "--method", method(SHARES))["rows"]
    values = {line["figure"]: line["value"] for line in lines}
    assert values["equity_beta.bravo"] == pytest.approx(BETAS["bravo"])
    assert (values["returns.bravo"], values["gearing_pct.bravo"]) == (156, 50)
    assert {"bravo.csv", "bourse.csv", "accounts.csv"} <= {line["file"] for line in lines}
    write("two.toml", 'extends = "grids.toml"\ngroups.grids.companies = ["alpha", "bravo"]')
    found = answer("diff", 2021, 2022, "--method", "two.toml", "--method", "grids.toml")
    moves = [move for move in found["peers"] if move["input"] == "asset_beta"]
    (total,) = (
        row["after"] - row["before"] for row in found["rows"] if row["input"] == "asset_beta"
    )
    assert sum(move["effect"] for move in moves) == pytest.approx(total)
    assert f"carlo joined at {unlevered(BETAS['carlo'], 20):.4f}" in str(found["notes"])


def test_the_reports_of_a_stored_set_show_the_peers_and_recalculate():
    file = method(SHARES, "with_tax", ', adjust = "vasicek", average = "median"', "debt_beta = 0.1")
    cli("store", 2022, "--method", file)
    cli("withdraw", 2)
    for name in "r.xlsx", "r.html":
        cli("report", 2022, "--method", file, "--stored", 1, "-o", name)
    assert "=SLOPE(Returns!B3:B158,Returns!C3:C158)" in str(
        list(openpyxl.load_workbook("r.xlsx")["Calculation"].values)
    )
    (book,) = recalculated("r.xlsx")
    assert_same(book, regwacc.stored_set(file, 2022))
    r_squared = weekly_returns(SHARES["alpha"]).corr().iloc[0, 1] ** 2
    expected = 156, BETAS["alpha"], standard_error("alpha"), r_squared, vasicek("alpha"), 40
    assert list(book["Peers"].values)[2][2:8] == pytest.approx(expected)
    page = Path("r.html").read_text("utf-8")
    assert f">{standard_error('alpha'):.3f}</td>" in page
    assert "Rolling equity betas of the group grids" in page


def test_a_pack_holds_the_price_files_and_verify_runs_the_regressions_again():
    cli("store", 2022, "--method", method())
    pack = regwacc.write_pack("p.zip", method(), 2022)
    sources = [path for path in pack.files if path.startswith("sources/")]
    assert [path.partition("-")[2] for path in sources] == [
        "bourse.csv",
        "alpha.csv",
        "accounts.csv",
    ]
    assert figure(regwacc.verify_pack("p.zip").result, "equity_beta.alpha") == pytest.approx(
        BETAS["alpha"]
    )
    with zipfile.ZipFile(io.BytesIO(Path("p.zip").read_bytes())) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if name != SUMS}
    files[sources[1]] = Path(price_file("x.csv", SHARES["bravo"])).read_bytes()
    write("changed.zip", zipped(with_sums(files), TODAY))
    assert "equity_beta.alpha" in {
        each.figure for each in regwacc.verify_pack("changed.zip").differences
    }
