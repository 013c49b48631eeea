"""Notes, periods and labels as each reader gets them."""

import re
from pathlib import Path

import openpyxl
import pytest

import regwacc
from regwacc.figures.notes import Kind
from regwacc.figures.periods import Period, months_from
from regwacc.report.publishing import publish
from tests.support import answer, cli, write

CABLE = """
extends = "ee-2019"
notes = ["TV and IT stay as they are, and so does tax_pct."]
inputs.issuance_cost_pct = 0.15
[sectors.cable]
title = "Cable TV"
debt_premium_pct = 1
asset_beta = { rule = "beta_average", region = "US", industry = "Cable TV", years = [-3, -1] }
"""


def test_periods_count_across_years():
    assert months_from(Period("2019-11"), Period.of(2020, 2)) == [
        "2019-11", "2019-12", "2020-01", "2020-02",
    ]  # fmt: skip
    assert Period("2020-03").months_later(-15) == "2018-12"
    assert (Period("2020").is_year, Period("2020-01").is_year) == (True, False)


def test_the_page_names_countries_and_leaves_other_capitals_alone():
    cli("report", 2020, "--method", write("m.toml", CABLE), "-o", "r.html")
    page = Path("r.html").read_text("utf-8")
    assert "Germany&#39;s 10-year" in page
    assert "unlevered beta for Cable TV in US" in page
    assert "TV and IT stay as they are, and so does tax_pct." in page
    assert not re.search("Tuvalu|Italy|`regwacc", page)
    assert ">Issuance cost, %</th>" in page


def test_the_workbook_opens_on_the_result_and_speaks_in_words():
    cli("report", 2021, "-o", "r.xlsx", "--set", "water.asset_beta=0.4")
    book = openpyxl.load_workbook("r.xlsx", data_only=True)
    texts = [c for sheet in book for row in sheet.values for c in row if isinstance(c, str)]
    assert book.active.title == "Result"
    assert any(re.fullmatch(r"Water.*: cost of debt", text) for text in texts)
    assert [text for text in texts if re.search(r"_pct|_beta|`|--[a-z]", text)] == []


def test_the_terminal_and_json_show_every_input_that_a_cost_is_made_of():
    arguments = "show", 2014, "--method", "ee-2014-review"
    for row in answer(*arguments)["rows"]:
        parts = "risk_free_pct", "country_premium_pct", "debt_premium_pct", "issuance_cost_pct"
        assert sum(row[part] for part in parts) == pytest.approx(row["cost_of_debt_pct"])
    line = next(x for x in cli(*arguments).stdout.splitlines() if x.startswith("water"))
    *parts, cost = map(float, line.split()[1:6])
    assert sum(parts) == pytest.approx(cost)


def test_rewording_a_note_makes_no_new_version(monkeypatch):
    def stored(note, gearing=50):
        text = f'extends = "ee-2019"\nnotes = ["{note}"]\ninputs.gearing_pct = {gearing}'
        ((result, version),) = publish([regwacc.load_method(write("m.toml", text))], [2021]).sets
        return " ".join(result.notes), version

    assert stored("One way.")[1] == "version 1"
    for kind in Kind:
        monkeypatch.setattr(kind, "_value_", kind.value._replace(text=f"NB {kind.value.text}"))
    notes, version = stored("Another way.")
    assert "NB carried from" in notes
    assert version == "version 1, unchanged"
    assert stored("Another way.", gearing=60)[1] == "version 2"
