import shutil
import sys

from tests.support import import_as, run
from warehouse.database import trial
from warehouse.home import database_path

WRITER = """
import duckdb, sys
try:
    duckdb.connect(sys.argv[1])
except duckdb.Error as error:
    print(error)
"""


def test_no_other_process_can_write_while_the_home_is_copied(monkeypatch):
    import_as("rf_pct", {"2024-01": 2})
    copy, errors = shutil.copytree, []

    def after_a_try_to_write(*folders):
        monkeypatch.setattr(shutil, "copytree", copy)
        errors.append(run("-c", WRITER, database_path(), command=[sys.executable]).stdout)
        return copy(*folders)

    monkeypatch.setattr(shutil, "copytree", after_a_try_to_write)
    with trial():
        assert "lock" in errors[0]
