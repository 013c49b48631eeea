"""A workbook's edition follows from its date cell, its name or the day of its download."""

from datetime import date

import pytest

from sources.damodaran.editions import archive_edition, edition_by_time
from sources.recognise import parse
from tests.sources.damodaran.workbooks import country_premiums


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
    body = country_premiums(2024)
    assert parse("ctryprem24.xlsx", body).title.endswith("2025-01")
    assert parse("ctryprem21.xlsx", body).title.endswith("2024-01")


def test_a_correction_in_march_belongs_to_januarys_edition():
    assert edition_by_time(date(2026, 3, 9)) == date(2026, 1, 1)
    assert edition_by_time(date(2026, 4, 1)) == date(2026, 4, 1)
    assert edition_by_time(date(2026, 8, 1)) == date(2026, 7, 1)
