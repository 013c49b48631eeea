"""Write format1.zip: a home of format 1 from made-up files, with the answers that it gave then.

Only commit 19926b7 may run this:

    git worktree add ../released 19926b7
    PYTHONPATH=../released uv run python -P tests/formats/make_format1.py
"""

import json
import os
import shutil
import tempfile
from pathlib import Path

import duckdb

import regwacc
from flows.steps import derive_and_store
from tests.support import answer, cli, ecb_csv, months, oecd_csv, write, xlsx
from warehouse import schema
from warehouse.home import now

HERE = Path(__file__).resolve().parent
VIEWS = [
    "loads", "bond_yields", "industry_betas", "rating_spreads", "own_figures", "parameter_sets",
    "set_versions", "set_rows", "mine",
]  # fmt: skip
PREMIUM = "series,period,value\nceer.debt_premium_pct.gas-distribution,2019-01,{}\n"
METHOD = 'extends = "ee-2019"\ninputs.gearing_pct = 60\n'


def betas(day, levered):
    top = ["Industry Name", "Number of firms", "Beta", "D/E Ratio", "Tax rate", "Unlevered beta"]
    table = [["Date updated:", day], top, ["Power", 70, levered, 1.0, 0.0, levered / 2]]
    return xlsx({"Sheet1": table})


def spreads(**years):
    table = [["Rating is", *(name.replace("_", " ") for name in years)]]
    table += [[rating, *years.values()] for rating in ("Aaa/AAA", "Ba1/BB+", "Baa2/BBB", "B2/B")]
    return xlsx({"Sheet1": table})


def main():
    assert len(schema.migrations()) == 1, "this is not the released code"
    os.chdir(tempfile.mkdtemp())
    os.environ["REGWACC_HOME"] = "home"
    yields, moments = months(2009, 2018, 2), []
    for name, content, *options in [
        ("oecd.csv", oecd_csv(yields)),
        ("right.csv", PREMIUM.format(1.08)),
        ("typo.csv", PREMIUM.format(1.80)),
        ("right.csv", PREMIUM.format(1.08)),
        ("oecd.csv", oecd_csv(yields | {"2015-03": 14})),
        ("ecb.csv", ecb_csv({"2018-01": 1.234})),
        ("betaEurope-2026.xlsx", betas("2026-01-05", 1.6), "--edition", "2017-01"),
        ("betaEurope-2017.xlsx", betas("2017-01-05", 1.2)),
        ("bondspreads18.xlsx", spreads(Spread_2019=0.03)),
        ("bondspreads19.xlsx", spreads(Spread_2020=0.02, Spread_2019=0.025)),
        ("fractions.csv", "series,period,value\ndefault_spread_pct.ee,2019-01,0.0079\n"),
    ]:
        cli("import", write(name, content), *options)
        derive_and_store(
            [regwacc.load_method(), regwacc.load_method(write("my.toml", METHOD))], [2020]
        )
        moments.append(now().isoformat())
    with duckdb.connect("home/warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE mine AS SELECT 42 AS answer")
    answers = {
        "as_of": {at: answer("show", 2020, "--as-of", at)["rows"] for at in moments},
        "views": {view: answer("sql", f"FROM {view} ORDER BY ALL")["rows"] for view in VIEWS},
    }
    shutil.rmtree("home/out")
    write("home/answers.json", json.dumps(answers, indent=1))
    shutil.make_archive(str(HERE / "format1"), "zip", "home")


if __name__ == "__main__":
    main()
