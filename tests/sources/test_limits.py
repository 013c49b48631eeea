"""A file that would take too much memory is refused."""

import io
import zipfile
from pathlib import Path

import pytest

from sources.errors import BadInput
from sources.limits import read_file
from sources.recognise import parse
from tests.support import xlsx


def test_refuses_a_file_past_the_limit():
    with Path("big.csv").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(BadInput, match="100 MB"):
        read_file(Path("big.csv"))


def test_refuses_a_workbook_that_unpacks_past_the_limit():
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("x", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10_000_000))
    with pytest.raises(BadInput, match="500 MB"):
        parse("big.xlsx", content.getvalue())


def test_refuses_a_sheet_whose_rows_reach_past_the_limit(monkeypatch):
    monkeypatch.setattr("sources.tables.workbooks.SHEET_CELLS", 10_000)
    with pytest.raises(BadInput, match="stray cells"):
        parse("far.xlsx", xlsx({"S": [["a", *[None] * 15_000, "b"], *[[]] * 5000, ["c"]]}))
