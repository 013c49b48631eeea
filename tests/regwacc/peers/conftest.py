import contextlib
import shutil

import pytest

from tests.regwacc.peers.prices import INDEX, SHARES, load, load_gearings, price_file
from warehouse.home import other_home


def template(factory, shares):
    folder = factory.mktemp("peers")
    with contextlib.chdir(folder), other_home(folder / "home"):
        load(*(price_file(f"{n}.csv", x) for n, x in ({"bourse": INDEX} | shares).items()))
        load_gearings()
    return folder / "home"


@pytest.fixture(scope="session")
def templates(tmp_path_factory):
    return template(tmp_path_factory, {}), template(tmp_path_factory, SHARES)


@pytest.fixture
def index_home(templates, home):
    """A home with the index and the gearings."""
    shutil.copytree(templates[0], home)


@pytest.fixture
def group_home(templates, home):
    """A home with the shares' prices too."""
    shutil.copytree(templates[1], home)
