"""Damodaran's layouts. A real workbook's figures are expected as they stand in its cells."""

from datetime import date

import pytest

from sources.damodaran.editions import Hints, archive_edition, edition_by_time
from sources.errors import BadInput
from sources.recognise import parse
from tests.support import answer, cli, data, rows, shared, xlsx


def test_every_workbook_imports_or_is_refused_by_name_and_our_betas_equal_his():
    for path in sorted(shared("data/damodaran").iterdir()):
        if path.name.startswith("wacc"):
            assert path.name in cli("import", path, status=2).stderr
        elif path.name.startswith("ratings"):
            assert "--edition" in cli("import", path, status=2).stderr
            assert answer("import", path, "--edition", path.stem[-7:])["rows"][0]["new"] == 15
        else:
            assert path.stem.split("_")[1] in answer("import", path)["rows"][0]["content"]
    assert rows(
        """SELECT count(DISTINCT (region, edition)), count(*),
            count_if(abs(unlevered_beta - published_unlevered_beta) < 1e-6) FROM industry_betas"""
    ) == [(6, 6 * 94, 6 * 94)]
    assert rows("FROM industry_betas WHERE industry ILIKE '%total%'") == []
    assert rows(
        "SELECT spread_pct FROM rating_spreads WHERE sp_rating = 'A+' ORDER BY edition"
    ) == [(1.0,), (1.17,), (0.7,)]
    assert rows(
        """SELECT rating, round(default_spread_pct, 2), round(country_risk_premium_pct, 2),
            cds_spread_pct FROM country_spreads WHERE country = 'EE' AND edition = '2026-01-01'"""
    ) == [("A1", 0.60, 0.91, 0.86)]
    names = dict(rows("SELECT country, country_name FROM country_spreads"))
    assert (names["KR"], names["NA"]) == ("Korea", "Namibia")
    assert "DZ" not in names  # Algeria stands in the table of unrated countries


BETAS = [
    [
        "Industry Name",
        "Number of Firms",
        "Average Beta",
        "Market D/E Ratio",
        "Tax Rate",
        "Unlevered Beta",
    ],
    ["Power", 70, 0.9, 1.0, 0.2, 0.5],
    ["Total Market", 5000, 1.0, 1.0, 0.2, 0.55],
]


def test_an_early_beta_file_takes_its_date_and_region_from_its_name():
    frame = parse("betaEurope11.xls", xlsx({"Sheet1": BETAS})).frame
    assert frame[["region", "industry", "edition", "unlevering_tax_pct"]].to_numpy().tolist() == [
        ["Europe", "Power", date(2012, 1, 1), 20]
    ]
    with pytest.raises(BadInput, match="names no region"):
        parse("x.xls", xlsx({"Sheet1": BETAS}), Hints("x.xls", date(2012, 1, 1)))


def test_refuses_betas_that_our_formula_does_not_give():
    with pytest.raises(BadInput, match=r"differs from his by 0\.2000 for Power"):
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


@pytest.mark.parametrize(
    ("name", "edition"),
    [
        ("betaEurope16.xls", date(2017, 1, 1)),
        ("ctryprem15.xls", date(2016, 7, 1)),
        ("ctrypremJune13.xls", None),
    ],
)
def test_an_archive_number_is_the_next_january(name, edition):
    assert archive_edition(name) == edition


def test_a_stale_date_cell_yields_to_the_archive_name_but_a_users_name_does_not():
    body = data("damodaran/ctryprem_2024-01.xlsx").read_bytes()
    assert parse("ctryprem24.xlsx", body).title.endswith("2025-01")
    assert parse("ctryprem21.xlsx", body).title.endswith("2024-01")


def test_a_correction_in_march_belongs_to_januarys_edition():
    assert edition_by_time(date(2026, 3, 9)) == date(2026, 1, 1)
    assert edition_by_time(date(2026, 8, 1)) == date(2026, 7, 1)


@pytest.mark.parametrize("name", ["betaEurope_2026-01.xls", "ctryprem_2024-01.xlsx"])
def test_a_cut_off_workbook_is_refused(name):
    body = data(f"damodaran/{name}").read_bytes()
    with pytest.raises(BadInput, match="cut off"):
        parse(name, body[: len(body) // 2])
