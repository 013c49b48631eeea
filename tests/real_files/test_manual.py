"""The manual's pages that print the publishers' figures are followed with the real files."""

import shutil

from tests.support import data
from tests.test_docs import copy_examples_and_store_a_set, follow, pages_with_examples

WORKBOOKS = {
    "betaEurope.xls": "damodaran/betaEurope_2026-01.xls",
    "ratings.xls": "damodaran/ratings_2026-01.xls",
}


@pages_with_examples(real_figures=True)
def test_a_page_can_be_followed_from_top_to_bottom(page, real_home, request):
    for name, path in WORKBOOKS.items():
        shutil.copyfile(data(path), name)
    copy_examples_and_store_a_set(data("prices"))
    follow(page, request, "mirror")
