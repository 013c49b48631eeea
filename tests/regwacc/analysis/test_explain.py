"""`explain` traces a WACC down to the files that its figures came from."""

import hashlib

import pytest

from tests.publisher import MANUAL, betas
from tests.support import (
    answer,
    cli,
    column,
    write,
)


def test_explain_reaches_the_files_and_sums_up_months_by_year(made_up_home):
    workbook = betas("Europe", 2017)
    cli("import", write("betaEurope16.xlsx", workbook))
    lines = answer("explain", 2020, "water")["rows"]
    years = {line["period"]: line["value"] for line in lines if line["publisher"] == "OECD"}
    assert list(years) == [str(year) for year in MANUAL]
    assert list(years.values()) == pytest.approx(list(MANUAL.values()))
    digest = hashlib.sha256(workbook).hexdigest()
    assert {line["sha256"] for line in lines if line["publisher"] == "Damodaran"} == {digest}
    for line, following in zip(lines, [*lines[1:], {"depth": 0}], strict=True):
        if following["depth"] <= line["depth"] and not line["rule"]:
            assert line["citation"] or (line["sha256"] and line["fetched_at"]), line
    assert digest in cli("explain", 2020, "water").stdout
    assert column(answer("explain", 2020, "water", "--months"), "publisher").count("OECD") == 120
