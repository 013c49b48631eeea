"""A table with random damage is either read or refused by name; nothing else is raised."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.errors import BadInput
from sources.prices.reader import read_price_file
from sources.recognise import parse
from tests.sources.accounts.exports import REGISTER_HEADER
from tests.sources.damodaran.workbooks import BETAS
from tests.sources.rates.downloads import FRED_CSV, STRUCTURE_SPECIFIC
from tests.sources.saving import as_text
from tests.support import ROOT, ecb_csv, months, xlsx

SAMPLES = {
    "ecb": (parse, ecb_csv(months(2019, 2019, 1.5))),
    "fred": (parse, FRED_CSV),
    "sdmx-ml": (parse, STRUCTURE_SPECIFIC),
    "betas as text": (parse, "Date updated:,2020-01-05\n" + as_text(BETAS)),
    "betas as a workbook": (parse, xlsx({"S": BETAS})),
    "country spreads": (
        parse,
        "Country,Rating,Rating-based Default Spread,Country Risk Premium\nEstonia,A1,0.01,0.01\n",
    ),
    "rating spreads": (parse, "Rating is,Spread 2019\nAaa/AAA,0.007\nBaa2/BBB,0.02\nB2/B,0.05\n"),
    "own figures": (parse, "series,period,value,source\nmy.beta,2020,0.4,a study\n"),
    "register": (read_register, REGISTER_HEADER + "Pump,100,2017-06-25,5\nPlot,50,2010,\n"),
    "prices": (read_price_file, "Date,Open,Close\n2020-01-02,1,1.5\n2020-01-03,1,1.6\n"),
    "loans": (read_loans, (ROOT / "docs/examples/loans-made-up.csv").read_text()),
}
DEBRIS = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"1e999",
    b"nan",
    b"%",
    b"9999",
    b" ",
    b"/",
]


@pytest.mark.parametrize(("reader", "sample"), SAMPLES.values(), ids=list(SAMPLES))
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 6000), st.integers(0, 40), st.sampled_from(DEBRIS)),
        min_size=1,
        max_size=3,
    )
)
def test_a_damaged_table_is_read_or_refused_by_name(reader, sample, damage):
    body = sample.encode() if isinstance(sample, str) else sample
    for place, length, debris in damage:
        start = place % (len(body) + 1)
        body = body[:start] + debris + body[start + length :]
    try:
        reader("betaEurope11.csv", body)
    except BadInput as error:
        assert str(error).startswith("betaEurope11.csv")
