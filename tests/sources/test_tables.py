"""Made-up tables, saved in the ways that people save them."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sources.accounts.loans import read_loans
from sources.accounts.register import read_register
from sources.errors import BadInput
from sources.limits import read_file
from sources.prices import read_prices
from sources.recognise import parse
from tests.sources.test_damodaran import BETAS
from tests.sources.test_rates import CLEAN, STRUCTURE_SPECIFIC
from tests.support import ROOT, ecb_csv, months, xlsx

HEADER = "asset,cost,acquired,life_years\n"


@pytest.mark.parametrize(
    "body",
    [
        HEADER + "Pump,1234.5,2017-06-25,5\n",
        HEADER + 'Pump,"1,234.50",6/25/2017,5\n',
        "Assets;;;\n\nAsset;Cost (EUR);Acquired;Life years\nPump;1.234,50 "
        "€;25.06.2017;5,0\nTotal;1234,5;;\n",
        "ASSET\tCOST\tACQUIRED\tLIFE_YEARS\nPump\t1\xa0234,5\t25 June 2017\t5\n",
        xlsx(
            {
                "R": [
                    [],
                    ["", *HEADER.strip().split(",")],
                    ["", "Pump", 1234.5, date(2017, 6, 25), 5],
                ]
            }
        ),
    ],
    ids=range(5),
)
def test_a_register_is_the_same_however_it_was_saved(body):
    frame, _ = read_register("r", body.encode() if isinstance(body, str) else body)
    assert frame[["asset", "cost", "acquired", "life_years"]].to_numpy().tolist() == [
        ["Pump", 1234.5, date(2017, 6, 25), 5]
    ]


def test_an_amount_that_reads_two_ways_is_refused():
    with pytest.raises(BadInput, match=r'line 2: cost "1\.234" may hold a decimal mark or'):
        read_register("r", (HEADER.replace(",", ";") + "Pump;1.234;2017;5\n").encode())


def test_lists_every_bad_row_by_its_line():
    body = 'asset,cost,acquired,life_years,disposed\n"two\nlines",1,2017,5,2017\n\n'
    body += "a,-1,2017,5,\nb,1,2017,0,\nc,1,2017-06-01,5,2016\nd,x,,5,\n"
    with pytest.raises(BadInput) as caught:
        read_register("r.csv", body.encode())
    assert [line.strip()[:22] for line in str(caught.value).splitlines()] == [
        "r.csv: 4 bad rows.",
        "line 5: cost is negati",
        "line 6: life_years is ",
        "line 7: disposed befor",
        'line 8: cost "x" is no',
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x.debt_premium_pct,2020,0.0118,", "fraction"),
        ("x.asset_beta,2020,35,", "plausible beta"),
        ("x,2020,1,41", "decimal comma"),
        ("x,2020,1,\nX,2020-01,2,", "another value"),
        ("x,,1,", "period is empty"),
    ],
)
def test_refuses_own_figures_that_cannot_be_meant(row, cause):
    with pytest.raises(BadInput, match=cause):
        parse("own.csv", f"series,period,value,source\n{row}\n".encode())


def test_reads_yfinances_three_header_lines_and_prefers_adjusted_closes():
    body = (
        "Price,Adj Close,Adj Close,Close,Close\nTicker,A,B,A,B\nDate,,,,\n2020-01-02,1.5,2.5,9,9\n"
    )
    series, _ = read_prices("y.csv", body.encode())
    assert {s.name: s.tolist() for s in series} == {"A": [1.5], "B": [2.5]}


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


def test_refuses_a_sheet_with_a_stray_cell_far_out():
    with pytest.raises(BadInput, match="stray cells"):
        parse("far.xlsx", xlsx({"S": [["a", *[None] * 15_000, "b"], *[[]] * 5000, ["c"]]}))


def as_text(table):
    return "\n".join(",".join(map(str, row)) for row in table) + "\n"


SAMPLES = [
    (parse, ecb_csv(months(2019, 2019, 1.5))),
    (parse, CLEAN),
    (parse, STRUCTURE_SPECIFIC),
    (parse, "Date updated:,2020-01-05\n" + as_text(BETAS)),
    (parse, xlsx({"S": BETAS})),
    (
        parse,
        "Country,Rating,Rating-based Default Spread,Country Risk Premium\nEstonia,A1,0.01,0.01\n",
    ),
    (parse, "Rating is,Spread 2019\nAaa/AAA,0.007\nBaa2/BBB,0.02\nB2/B,0.05\n"),
    (parse, "series,period,value,source\nmy.beta,2020,0.4,a study\n"),
    (read_register, HEADER + "Pump,100,2017-06-25,5\nPlot,50,2010,\n"),
    (read_prices, "Date,Open,Close\n2020-01-02,1,1.5\n2020-01-03,1,1.6\n"),
    (read_loans, (ROOT / "docs/examples/loans-made-up.csv").read_text()),
]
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


@pytest.mark.parametrize(("reader", "sample"), SAMPLES, ids=range(len(SAMPLES)))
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


@pytest.mark.parametrize("again", ["VÕRU SOOJUS", "Vo\u0303ru Soojus"])
def test_a_company_is_one_however_its_name_is_typed(again):
    text = f"company,sector,equity,loan,rate_pct\nVõru Soojus,heat,9,1,2\n{again},heat,9,3,4\n"
    assert read_loans("l.csv", text.encode())[0]["company"].tolist() == ["Võru Soojus"] * 2
