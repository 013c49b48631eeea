"""The shape of the code, and the promise that a released program keeps working."""

import ast
import graphlib
import importlib
import pickle
import sys
from pathlib import Path

import grimp
import pytest

import regwacc
from regwacc import moved
from tests.support import ROOT, run

PACKAGES = "flows", "regwacc", "regwacc_app", "sources", "warehouse"
LINES = (Path(__file__).parent / "released_names.txt").read_text("utf-8").splitlines()[1:]
RELEASED = {module: names for module, *names in map(str.split, LINES)}


def test_every_released_name_imports_from_its_old_path():
    imports = (
        f"import {module}" + "".join(f"\nfrom {module} import {name}" for name in names)
        for module, names in RELEASED.items()
    )
    Path("released.py").write_text("\n".join(imports), "utf-8")
    run("released.py", command=[sys.executable])


def test_the_table_of_old_homes_holds_only_released_modules():
    assert set(moved.HOMES) <= set(RELEASED)


def test_a_released_program_gets_the_very_objects_of_today(monkeypatch):
    names = {}
    exec("from regwacc.figure import *\nfrom regwacc.method import *", names)
    result = regwacc.derive("ee-2019", 2020)
    assert isinstance(result.rows[0].figures["wacc_pct"], names["Figure"])
    assert isinstance(result.method, names["Method"])
    monkeypatch.setattr(importlib.import_module("flows.locking"), "WAIT_SECONDS", 1)
    assert sys.modules["regwacc.intake.locking"].WAIT_SECONDS == 1
    assert pickle.loads(pickle.dumps(result)).notes_for_reports() == result.notes_for_reports()
    with pytest.raises(ImportError):
        exec("from regwacc.figure import nothing")


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_few_modules_lie_loose_and_each_folder_says_what_it_holds():
    assert len(list((ROOT / "regwacc").glob("*.py"))) <= 6
    starts = [path for package in PACKAGES for path in (ROOT / package).rglob("__init__.py")]
    assert [p for p in starts if not ast.get_docstring(ast.parse(p.read_text("utf-8")))] == []
