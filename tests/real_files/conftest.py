"""Tests whose very point is a publisher's real file. They skip where there is no ../shared."""

import runpy
import shutil
from pathlib import Path

import pytest

from tests.conftest import publishing, pulled_from
from tests.support import shared


@pytest.hookimpl(tryfirst=True)  # The marker must be there before `-m` selects by it.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.real_files)


@pytest.fixture(scope="session")
def mirror_handler():
    return runpy.run_path(str(shared("mirror.py")))["Publishers"]


@pytest.fixture
def mirror(mirror_handler, home, monkeypatch):
    """The mirror of the real publishers' files."""
    with publishing(mirror_handler, monkeypatch) as handler:
        yield handler


@pytest.fixture
def archives(mirror, mirror_handler, monkeypatch):
    """The mirror serves the excerpts of Damodaran's archive too."""
    workbooks = mirror_handler.do_GET.__globals__["WORKBOOKS"]
    for file in shared("cases/archives").iterdir():
        monkeypatch.setitem(workbooks, f"archives/{file.name}", str(file.resolve()))


@pytest.fixture(scope="session")
def real_home_template(mirror_handler, tmp_path_factory):
    return pulled_from(mirror_handler, tmp_path_factory.mktemp("pulled"))


@pytest.fixture
def real_home(real_home_template, home):
    """A home with the real figures of the mirror."""
    return shutil.copytree(real_home_template, home)
