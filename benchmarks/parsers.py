"""The jobs that are timed within one process, with every library already imported."""

import contextlib
import io
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import pandas as pd
import requests
import sdmx

from benchmarks.measure import Result, call, in_turns
from sources.catalogue.feeds import feeds
from sources.damodaran import betas, country_spreads, rating_spreads
from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.recognise import parse
from sources.tables.sheets import read_sheets

SHARED = Path(__file__).parents[2] / "shared"


def workbooks() -> Iterator[Result]:
    """We find the sheet, and check and type its table. pandas is told the sheet, and only reads."""
    files = {}
    for path in sorted((SHARED / "data/damodaran").iterdir()):
        body = path.read_bytes()
        sheets = list(read_sheets(path.name, body))
        tables = betas, country_spreads, rating_spreads
        fitting = (s for s in sheets if any(table.header(s) is not None for table in tables))
        files[path.name] = body, next(fitting, sheets[0]).name

    def with_ours() -> None:
        for name, (body, _) in files.items():
            with contextlib.suppress(BadInput):  # one of them is not a table of ours
                parse(name, body, Hints(name, undated=date(2026, 1, 1)))

    def with_pandas() -> None:
        for body, sheet in files.values():
            pd.read_excel(io.BytesIO(body), sheet_name=sheet)

    ours, theirs = in_turns(15, lambda: call(with_ours), lambda: call(with_pandas))
    yield Result(f"Parsing {len(files)} workbooks", ours, "`pandas.read_excel`", theirs, 1 / 6)


def yields() -> Iterator[Result]:
    feed = feeds("ecb", 2026)[0]
    csv, xml = (
        requests.get(feed.urls[0], headers=headers, timeout=60).content
        for headers in (feed.headers, {})
    )
    ours, theirs = in_turns(
        15,
        lambda: call(lambda: parse("IRS", csv)),
        lambda: call(lambda: sdmx.read_sdmx(io.BytesIO(xml))),
    )
    count = len(parse("IRS", csv).frame)
    yield Result(f"Parsing the ECB's {count:,} yields", ours, "sdmx1 on SDMX-ML", theirs)
