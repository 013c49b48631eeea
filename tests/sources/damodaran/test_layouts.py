"""Damodaran's layouts are read from made-up workbooks."""

from datetime import date

import pytest

from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.recognise import parse
from tests.sources.damodaran.workbooks import BETAS, country_premiums
from tests.support import xlsx


def test_an_early_beta_file_takes_its_date_and_region_from_its_name():
    frame = parse("betaEurope11.xls", xlsx({"Sheet1": BETAS})).frame
    assert frame[["region", "industry", "edition", "unlevering_tax_pct"]].to_numpy().tolist() == [
        ["Europe", "Power", date(2012, 1, 1), 20]
    ]
    with pytest.raises(BadInput, match="names no region"):
        parse("x.xls", xlsx({"Sheet1": BETAS}), Hints("x.xls", date(2012, 1, 1)))


def test_refuses_betas_that_our_formula_does_not_give():
    with pytest.raises(BadInput, match=r"differs from the file's by 0\.2000 for Power"):
        parse("betaEurope11.xls", xlsx({"Sheet1": [BETAS[0], ["Power", 70, 0.9, 1.0, 0.2, 0.7]]}))


def test_early_country_spreads_are_in_basis_points():
    table = [
        [
            "Country",
            "Region",
            "Long-Term Rating",
            "Adj. Default Spread",
            "Total Risk Premium",
            "Country Risk Premium",
        ],
        ["Germany [1]", "Europe", "Aaa", 0, 0.06, 0.0],
        ["Estonia", "Europe", "A1", 85, 0.0728, 0.0128],
        ["Turkey", "Europe", "Ba2", 275, 0.1013, 0.0413],
    ]
    frame = parse("ctryprem11.xls", xlsx({"Country premiums": table})).frame.set_index("country")
    assert frame["default_spread_pct"].to_dict() == {"DE": 0, "EE": 0.85, "TR": 2.75}
    assert frame["country_risk_premium_pct"]["EE"] == 1.28


def test_a_changed_layout_names_the_sheet_and_the_column():
    body = xlsx(
        {"ERPs by country": [["Country", "Moody's rating", "Spread"], ["Estonia", "A1", 0.01]]}
    )
    with pytest.raises(
        BadInput, match=r'c\.xlsx, sheet "ERPs by country": no column "Rating-based'
    ):
        parse("c.xlsx", body)


def test_the_archive_of_corporate_spreads_has_a_column_a_year_above_a_finer_table():
    table = [["Spreads"], [], ["Rating is", "Spread 2019", "Spread: 2018"]]
    table += [["Aaa/AAA", 0.0075, 0.0054], ["Baa2/BBB", 0.02, 0.0127], ["B2/B", 0.054, 0.0357]]
    table += [[], ["Rating is", "Spread 2019"], ["Aaa/AAA", 0.4]]
    frame = parse("bondspreads18.xlsx", xlsx({"Sheet1": table})).frame
    aaa = frame[frame["rating"] == "Aaa"]
    assert dict(zip(aaa["edition"], aaa["spread_pct"], strict=True)) == {
        date(2019, 1, 1): 0.75,
        date(2018, 1, 1): 0.54,
    }
    first = [["Bond Rating", "Default Spread"], ["AAA", 0.004], ["BBB", 0.02], ["B", 0.065]]
    assert parse("bondspreads13.xls", xlsx({"S": first})).title == "corporate spreads, 2014-01"


def test_a_cut_off_workbook_is_refused():
    body = country_premiums(2024)
    with pytest.raises(BadInput, match="cut off"):
        parse("ctryprem.xlsx", body[: len(body) // 2])
