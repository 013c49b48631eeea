"""What the product offers beyond its Python names: commands, routes, output fields and views.

A release's record is written by that release's own code, with this folder beside it:

    git worktree add ../released 108d9d0
    PYTHONPATH=../released uv run python -P tests/contract/offered.py > tests/contract/0.2.0.txt
"""

import csv
import json
import os
import random
import runpy
import shutil
import tempfile
from datetime import date, timedelta
from pathlib import Path

import click
from click.testing import CliRunner

import regwacc
from flows.steps import derive_and_store
from regwacc_app.cli import main
from regwacc_app.web.app import CHANGES, PAGES
from warehouse.home import home

TESTS = Path(__file__).resolve().parent.parent
DOCUMENTED_TABLES = "loads", "journal_entries", "rate_revisions", "set_rows", "set_versions"
DOCUMENTED_MACROS = "rates", "betas", "country_spreads", "rating_spreads", "figures"
CALLS = {
    "show": "show 2020",
    "show-what-if": "show 2020 --set gearing_pct=60",
    "show-as-of": "show 2020 --as-of 2199-01-01",
    "show-stored": "show 2020 --stored 1",
    "explain": "explain 2020 water",
    "explain-scenario": "explain 2030 water --scenario high",
    "diff": "diff 2020 2021",
    "compare": "compare 2026",
    "outlook": "outlook",
    "outlook-backtest": "outlook --backtest",
    "estimate": "estimate 2026 --country EE --industry power",
    "estimate-grid": "estimate 2026 --country all --industry all",
    "methods": "methods",
    "check": "check --method se-ei",
    "sql": "sql VALUES(1)",
    "status": "status --year 2027",
    "crosscheck": "crosscheck 2020",
    "crosscheck-loans": "crosscheck 2020 --loans loans-made-up.csv",
    "beta": "beta share.csv --index index.csv --gearing 40 --tax 20",
    "assets": "assets register.csv --sector water",
    "annuity": "annuity --cost 100 --years 10 --wacc 10 --growth 3 --switch-after 4",
    "import": "import ceer-made-up.csv --dry-run",
    "loads": "loads",
    "withdraw": "withdraw {load}",
}


def of_commands():
    promises = {}
    for name, command in main.commands.items():
        arguments = [p for p in command.params if isinstance(p, click.Argument)]
        options = [p for p in command.params if isinstance(p, click.Option)]
        promises[f"arguments {name}"] = [f"{p.type.name}*{p.nargs}" for p in arguments]
        promises[f"options {name}"] = [form for option in options for form in _forms(option)]
    return promises


def _forms(option):
    for flag in option.opts:
        yield flag if option.is_flag else flag + "=" * option.nargs
        yield from [f"{flag}..."] * option.multiple
        yield from (f"{flag}={choice}" for choice in getattr(option.type, "choices", ()))


def of_routes():
    return {"routes GET": list(PAGES), "routes POST": list(CHANGES)}


def of_outputs():
    """The home must be that of format4.zip. This writes into it, and into the working folder."""
    shutil.copytree(TESTS.parent / "docs" / "examples", ".", dirs_exist_ok=True)
    _write_prices()
    promises = {}
    for name, call in CALLS.items():
        words = [call.format(load=load).split() for load in (1, 2)]
        promises[f"json {name}"] = _keys(json.loads(_printed(*words[0], "--format", "json")))
        promises[f"csv {name}"] = _headings(_printed(*words[1], "--format", "csv"))
    derive_and_store([regwacc.load_method("se-ei")], [2026])
    folder = home() / "out" / "se-ei" / "2026"
    promises["json out"] = _keys(json.loads((folder / "parameters.json").read_bytes()))
    promises["csv out"] = _headings((folder / "parameters.csv").read_text("utf-8"))
    return promises


def of_views():
    views = regwacc.run_sql("SELECT view_name FROM duckdb_views() WHERE NOT internal ORDER BY 1")
    names = [*(row["view_name"] for row in views.records()), *DOCUMENTED_TABLES]
    names += [f"{kind}_as_of('infinity')" for kind in DOCUMENTED_MACROS]
    return {
        f"view {name}": [
            f"{column['column_name']}:{column['column_type']}"
            for column in regwacc.run_sql(f"DESCRIBE FROM {name}").records()
        ]
        for name in names
    }


def _write_prices():
    draw = random.Random(1)
    index, share, rows = 100, 10, []
    for week in range(60):
        move = draw.gauss(0, 0.02)
        index, share = index * (1 + move), share * (1 + move + draw.gauss(0, 0.01))
        rows.append((date(2024, 1, 5) + timedelta(weeks=week), index, share))
    for place, name in enumerate(["index.csv", "share.csv"], 1):
        Path(name).write_text("Date,Close\n" + "".join(f"{r[0]},{r[place]:.4f}\n" for r in rows))


def _printed(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def _headings(text):
    return next(csv.reader(text.splitlines()))


def _keys(value, path=""):
    """Every key of a JSON document, as a path such as `rows.wacc_pct`."""
    if isinstance(value, list):
        return list(dict.fromkeys(key for item in value for key in _keys(item, path)))
    if not isinstance(value, dict):
        return []
    return [
        key for name, item in value.items() for key in (path + name, *_keys(item, f"{path}{name}."))
    ]


def record():
    tools = runpy.run_path(str(TESTS / "contract" / "promises.py"))
    os.chdir(tempfile.mkdtemp())
    os.environ["REGWACC_HOME"] = "home"
    shutil.unpack_archive(TESTS / "formats" / "format4.zip", "home")
    names = {
        "regwacc": regwacc.__all__,
        "regwacc.assets": __import__("regwacc.assets").assets.__all__,
        "flows.refresh": ["refresh"],
        "flows.backfill": ["backfill"],
        "sources.errors": ["BadInput"],
        "warehouse.errors": ["WarehouseError"],
    }
    promises = tools["of_python_names"](names) | of_commands() | of_routes() | of_views()
    print(f"# What version {regwacc.__version__} offers. See promises.py for the format.")
    print(tools["as_text"](promises | of_outputs()), end="")


if __name__ == "__main__":
    record()
