"""A run killed at any point leaves a warehouse that opens, and the next run completes it."""

import sys

import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull
from tests.support import WACC_2020, answer, column, rows, run

# The run dies, with no clean-up, as the named function is called for the nth time.
DYING = """
import os, sys
import regwacc
from flows import steps
from regwacc.intake.pull import pull

def trace(frame, event, _, left=[int(sys.argv[2])]):
    if frame.f_code.co_name == sys.argv[1]:
        left[0] -= 1
        if not left[0]:
            os._exit(9)

sys.settrace(trace)
steps.load_pulls([pull("damodaran")])
steps.derive_and_store([regwacc.load_method()], [2020])
"""


@pytest.mark.parametrize(
    ("function", "nth"),
    [
        ("_save", 2),
        ("parse_kept", 3),
        ("migrations", 1),
        ("add_rows", 4),
        ("_store_one", 1),
        ("write_files", 1),
    ],
    ids=["archiving", "parsing", "creating", "loading", "storing", "publishing"],
)
def test_the_next_run_completes_a_killed_one(home, publisher, function, nth):
    run(DYING, function, nth, command=[sys.executable, "-c"], status=9)
    assert column(answer("show", 2020), "wacc_pct") == WACC_2020
    assert steps.load_pulls([pull("damodaran")]) == []
    steps.derive_and_store([regwacc.load_method()], [2020])
    assert rows(
        "SELECT count(*), count(DISTINCT edition) FROM beta_revisions WHERE region = 'Europe'"
    ) == [(3 * 3, 3)]
    assert rows("SELECT version FROM set_versions") == [(1,)]
    assert (home / "out/ee-2019/2020/parameters.json").exists()
