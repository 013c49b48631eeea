"""Write format4.zip: a home of format 4 from made-up files, with the answers that it gave then.

Only commit 108d9d0 may run this:

    git worktree add ../released 108d9d0
    PYTHONPATH=../released uv run python -P tests/formats/make_format4.py
"""

import json
import os
import shutil
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import duckdb

import regwacc
from flows.steps import derive_and_store
from tests import publisher
from tests.support import answer, cli, own_csv, write
from warehouse import home, schema

HERE = Path(__file__).resolve().parent
PREMIUM = "ceer.debt_premium_pct.gas-distribution"
METHOD = 'extends = "ee-2019"\ninputs.gearing_pct = {}\n'
FILES = {
    "ecb-yields.csv": "/data/IRS/",
    "euribor.csv": "/data/FM/",
    "loans.csv": "/data/MIR/",
    "oecd-yields.csv": "DF_FINMARK",
    "betaEurope.xlsx": "datasets/betaEurope.xls",
    "betaGlobal.xlsx": "datasets/betaGlobal.xls",
    "betaEurope22.xlsx": "archives/betaEurope22.xls",
    "betaEurope24.xlsx": "archives/betaEurope24.xls",
    "ctryprem.xlsx": "datasets/ctryprem.xlsx",
    "ratings.xlsx": "pc/ratings.xls",
}


class Clock:
    """Runs from a fixed day, so that the home's times are in the past wherever it is opened."""

    offset = datetime.now(UTC) - datetime(2026, 8, 3, tzinfo=UTC)

    @classmethod
    def now(cls, zone):
        return datetime.now(zone) - cls.offset


def main():
    assert len(schema.migrations()) == 4, "this is not the released code"
    os.chdir(tempfile.mkdtemp())
    os.environ["REGWACC_HOME"] = "home"
    home.datetime, moments = Clock, []

    def store(gearing=60):
        methods = [
            regwacc.load_method(),
            regwacc.load_method(write("my.toml", METHOD.format(gearing))),
        ]
        derive_and_store(methods, [2020, 2027])
        derive_and_store([regwacc.load_method("es-cnmc-gas")], [2026])
        moments.append(home.now().isoformat())

    store()
    downloads = [write(name, publisher.files()[part]) for name, part in FILES.items()]
    cli("import", *downloads, "--edition", "2026-01")
    store()
    cli("import", write("typo.csv", own_csv((PREMIUM, "2019-01", 1.8))))
    store()
    cli("withdraw", len(FILES) + 1, "--reason", "1.80 for 1.08")
    store()
    cli("import", write("right.csv", own_csv((PREMIUM, "2026-01", 1.1))))
    store(gearing=55)
    with duckdb.connect("home/warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE mine AS SELECT 42 AS answer")
        tables = [name for (name,) in connection.execute("SHOW TABLES").fetchall()]
    versions = answer("sql", "SELECT method, year, version FROM set_versions ORDER BY ALL")["rows"]
    answers = {
        "as_of": {
            at: {year: answer("show", year, "--as-of", at)["rows"] for year in (2020, 2027)}
            for at in moments
        },
        "stored": [
            answer("show", v["year"], "--method", v["method"], "--stored", v["version"])
            for v in versions
        ],
        "views": {
            name: answer("sql", f"FROM {name} ORDER BY ALL")["rows"]
            for name in tables
            if name not in ("schema_version", "bundled_figures")
        },
    }
    shutil.rmtree("home/out")
    write("home/answers.json", json.dumps(answers))
    shutil.make_archive(str(HERE / "format4"), "zip", "home")


if __name__ == "__main__":
    main()
