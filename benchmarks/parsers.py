"""These jobs are timed within one process, with every library already imported."""

import io
from collections.abc import Iterator

import pandas as pd
import sdmx

from benchmarks import rates
from benchmarks.measure import Result, call, in_turns
from benchmarks.publishers import EDITION
from benchmarks.workbooks import betas, country_spreads, rating_spreads
from sources.damodaran.editions import Hints
from sources.recognise import parse


def workbooks() -> Iterator[Result]:
    """Time the parsing of 16 workbooks against pandas.

    regwacc finds the sheet, and checks and types its table. pandas is told the sheet, and only
    reads it.
    """
    files = [
        *((betas("Europe", year), "Industry Averages") for year in range(2020, 2027)),
        *((country_spreads(year), "ERPs by country") for year in range(2021, 2027)),
        *((rating_spreads(year), "Ratings") for year in range(2024, 2027)),
    ]

    def with_ours() -> None:
        for body, _ in files:
            parse("made-up.xlsx", body, Hints(undated=EDITION))

    def with_pandas() -> None:
        for body, sheet in files:
            pd.read_excel(io.BytesIO(body), sheet_name=sheet)

    ours, theirs = in_turns(15, lambda: call(with_ours), lambda: call(with_pandas))
    yield Result(f"Parsing {len(files)} workbooks", ours, "`pandas.read_excel`", theirs, 1 / 6)


def yields() -> Iterator[Result]:
    """Time the parsing of the ECB's CSV against sdmx1, which reads the same yields as SDMX-ML."""
    csv, xml = rates.ecb_csv("IRS", rates.ecb_yields()), rates.sdmx_ml("IRS", rates.ecb_yields())
    ours, theirs = in_turns(
        15,
        lambda: call(lambda: parse("IRS", csv)),
        lambda: call(lambda: sdmx.read_sdmx(io.BytesIO(xml))),
    )
    count = len(parse("IRS", csv).frame)
    yield Result(f"Parsing the ECB's {count:,} yields", ours, "sdmx1 on SDMX-ML", theirs)
