"""A program that was written against a release keeps working."""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import regwacc._compat
import sources._compat
from tests.contract import offered
from tests.contract.promises import broken, names_in, of_python_names, recorded

RELEASES = "0.1.0", "0.2.0"
# Each line runs in a new process that has none of our modules. Where processes can fork, the slow
# libraries are imported only once.
IN_FRESH_PROCESSES = """
import multiprocessing, sys
can_fork = "forkserver" in multiprocessing.get_all_start_methods()
context = multiprocessing.get_context("forkserver" if can_fork else "spawn")
if can_fork:
    libraries = "pandas duckdb requests click jinja2 msgspec openpyxl statsmodels.api altair"
    context.set_forkserver_preload(libraries.split())
for line in sys.argv[1:]:
    process = context.Process(target=exec, args=(line, {}))
    process.start()
    process.join()
    print(process.exitcode)
"""
PYTHON_KINDS = "module", "signature", "class"


def promised(release, *kinds):
    found = {s: items for s, items in recorded(release).items() if s.split()[0] in kinds}
    assert found
    return found


@pytest.mark.parametrize("release", RELEASES)
def test_every_python_name_takes_the_arguments_that_it_took(release):
    promises = promised(release, *PYTHON_KINDS)
    assert broken(promises, of_python_names(names_in(promises))) == []


def test_every_command_flag_and_route_is_still_there():
    promises = promised("0.2.0", "arguments", "options", "routes")
    assert broken(promises, offered.of_commands() | offered.of_routes()) == []


def test_every_output_field_and_column_is_still_there(home):
    shutil.unpack_archive(Path(__file__).parent.parent / "formats" / "format4.zip", home)
    regwacc.list_loads()  # which migrates it, as `sql` would do in a copy for every query
    promises = promised("0.2.0", "json", "csv", "view")
    assert broken(promises, offered.of_views() | offered.of_outputs()) == []


@pytest.mark.parametrize(
    ("subject", "then", "now", "is_kept"),
    [
        ("options show", "--set= --as-of=", "--as-of= --current --set=", True),
        ("options show", "--set= --as-of=", "--set= --at=", False),
        ("json show", "rows.sector rows.bound", "rows.sector rows.limit", False),
        ("csv show", "sector bound", "sector bound method", True),
        ("csv show", "sector bound", "method sector bound", False),
        ("signature f", "a b= * c=", "a b= d= * e= c=", True),
        ("signature f", "a b= * c=", "a b= * renamed=", False),
        ("signature f", "a b= * c=", "a d= b= * c=", False),
        ("signature f", "a b= * c=", "a b * c=", False),
        ("signature f", "a b= * c=", "a * b= c=", False),
    ],
)
def test_an_addition_keeps_a_promise_and_a_change_breaks_it(subject, then, now, is_kept):
    assert (broken({subject: then.split()}, {subject: now.split()}) == []) == is_kept


def test_each_old_path_imports_in_a_fresh_interpreter():
    lines = [
        f"from {module} import {', '.join(names)}" if names else f"import {module}"
        for module, names in names_in(recorded("0.1.0")).items()
    ]
    command = [sys.executable, "-c", IN_FRESH_PROCESSES, *lines]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (done.stdout.split(), done.stderr) == (["0"] * len(lines), "")


def test_the_old_paths_serve_the_names_of_the_first_release_and_no_others():
    released = names_in(recorded("0.1.0"))
    for module, homes in (regwacc._compat.OLD_PATHS | sources._compat.OLD_PATHS).items():
        served = {entry.partition("=")[0] for names in homes.values() for entry in names.split()}
        assert served <= set(released[module])
    with pytest.raises(ImportError):
        exec("from regwacc.figure import extreme")


def test_an_old_path_gives_the_very_objects_of_today():
    names = {}
    exec("from regwacc.figure import *\nfrom regwacc.method import *", names)
    result = regwacc.derive("ee-2019", 2020)
    assert isinstance(result.rows[0].figures["wacc_pct"], names["Figure"])
    assert isinstance(result.method, names["Method"])
    assert pickle.loads(pickle.dumps(result)).notes_for_reports() == result.notes_for_reports()
