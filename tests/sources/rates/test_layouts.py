"""Every layout of rates gives the same values, and a damaged one is refused."""

import json
from datetime import date

import pytest

from sources.errors import BadInput
from sources.recognise import parse
from tests.sources.rates.downloads import FINLAND, FRED_CSV, STRUCTURE_SPECIFIC, generic_sdmx_ml
from tests.support import ecb_csv, months, oecd_csv, xlsx


def values(body, name="rates.csv"):
    frame = parse(name, body.encode() if isinstance(body, str) else body).frame
    return {(r.source, r.code, f"{r.month:%Y-%m}"): r.rate_pct for r in frame.itertuples()}


DIMENSIONS = {
    "series": [
        {"id": name, "values": [{"id": code}]}
        for name, code in [("REF_AREA", "DEU"), ("FREQ", "M"), ("MEASURE", "IRLT")]
    ],
    "observation": [{"id": "TIME_PERIOD", "values": [{"id": "2017-12"}, {"id": "2018-01"}]}],
}
DATA_SETS = [{"series": {"0:0:0": {"observations": {"0": [None], "1": [0.47, 0]}}}}]


@pytest.mark.parametrize(
    "body",
    [
        oecd_csv({"2018-01": 0.47}),
        "DATAFLOW,REF_AREA: Reference area,FREQ: Frequency,MEASURE: Measure,TIME_PERIOD: Time,"
        "OBS_VALUE\nX,DEU: Germany,M: Monthly,IRLT: Long-term,2018-01,0.47\n",
        "LOCATION,SUBJECT,FREQUENCY,TIME,Time,Value\nDEU,IRLT,M,2018-01,Jan-2018,0.47\n"
        "DEU,IR3TIB,M,2018-01,Jan-2018,-0.3\nDEU,IRLT,Q,2018-Q1,Q1-2018,0.5\n",
        "DATE,IRLTLT01DEM156N\n2017-12-01,.\n2018-01-01,0.47\n",
        STRUCTURE_SPECIFIC,
        json.dumps({"structure": {"dimensions": DIMENSIONS}, "dataSets": DATA_SETS}),
        json.dumps({"data": {"structures": [{"dimensions": DIMENSIONS}], "dataSets": DATA_SETS}}),
    ],
    ids=["csv", "labelled", "mei_fin", "fred", "structure-specific", "json-1", "json-2"],
)
def test_every_oecd_format_gives_the_same_value(body):
    assert values(body) == {("oecd", "DE", "2018-01"): 0.47}


ECB_DIMENSIONS = {
    "FREQ": "M",
    "REF_AREA": "FI",
    "IR_TYPE": "L",
    "TR_TYPE": "L40",
    "MATURITY_CAT": "CI",
    "BS_COUNT_SECTOR": "0000",
    "CURRENCY_TRANS": "EUR",
    "IR_BUS_COV": "N",
    "IR_FV_TYPE": "Z",
}
OECD_DIMENSIONS = {"REF_AREA": "FIN", "FREQ": "M", "MEASURE": "IRLT", "UNIT_MEASURE": "PA"}


@pytest.mark.parametrize(
    ("agency", "structure", "dimensions", "csv"),
    [
        ("ECB", "ECB_IRS1", ECB_DIMENSIONS, ecb_csv(FINLAND, "FI")),
        ("OECD", "DSD_STES", OECD_DIMENSIONS, oecd_csv(FINLAND, "FIN")),
    ],
    ids=["ecb", "oecd"],
)
def test_sdmx_ml_and_csv_agree(agency, structure, dimensions, csv):
    expected = {(agency.lower(), "FI", month): rate for month, rate in FINLAND.items()}
    assert values(generic_sdmx_ml(agency, structure, dimensions, FINLAND)) == expected
    assert values(csv) == expected


def test_prefers_the_euro_series_and_drops_aggregates():
    old = ecb_csv({"2020-01": 9, "2019-12": 8}, "HR").replace("EUR", "HRK")
    rest = (ecb_csv({"2020-01": 1}, area).split("\n", 1)[1] for area in ("HR", "U2"))
    assert values(old + "".join(rest)) == {("ecb", "HR", "2020-01"): 1, ("ecb", "HR", "2019-12"): 8}


def test_namibia_is_no_missing_value_and_excel_may_drop_the_zeros():
    body = (
        "FREQ,REF_AREA,IR_TYPE,TR_TYPE,MATURITY_CAT,BS_COUNT_SECTOR,CURRENCY_TRANS,IR_BUS_COV,"
        "IR_FV_TYPE,TIME_PERIOD,OBS_VALUE\nM,NA,L,L40,CI,0,NAD,N,Z,2020-01,9.5\n"
    )
    assert values(body) == {("ecb", "NA", "2020-01"): 9.5}


FRED_HEADINGS = ["observation_date", "IRLTLT01DEM156N"]


@pytest.mark.parametrize(
    "body",
    [
        FRED_CSV.encode("utf-16"),
        FRED_CSV.encode("utf-16-le"),
        FRED_CSV.replace("\n", "\r\n").encode("utf-8-sig"),
        ("Võlakirjad, tähtaeg 10 a\n\n" + FRED_CSV).encode("cp1257"),
        FRED_CSV.lower().replace("\n", "\n,\n"),
        FRED_CSV + "\nSource: FRED",
        "sep=;\nDATE;IRLTLT01DEM156N\n1.1.2019;1,41 %\n1.2.2019;−0,25 %\n1.3.2019;0,5 %\n",
        "DATE\tIRLTLT01DEM156N\n1/1/2019\t1,41\n2/1/2019\t-0,25\n3/1/2019\t0,5\n",
        "DATE,IRLTLT01DEM156N\n01/01/2019,1.41\n01/02/2019,(0.25)\n01/03/2019,.5\n",
        "DATE,IRLTLT01DEM156N\nJan-19,1.41\nveebr 2019,-0.25\n43525,0.5\n",
        xlsx(
            {
                "Notes": [["Read me"]],
                "Data": [
                    ["Yields"],
                    [],
                    FRED_HEADINGS,
                    [date(2019, 1, 1), 1.41],
                    ["2019M02", -0.25],
                    [201903, 0.5],
                ],
            }
        ),
        xlsx(
            {
                "Data": [
                    FRED_HEADINGS,
                    ["2019-01", 0.0141],
                    ["2019-02", -0.0025],
                    ["2019-03", 0.005],
                ]
            },
            "0.00%",
        ),
    ],
    ids=[
        "utf-16",
        "utf-16 with no mark",
        "utf-8 with a mark",
        "baltic title",
        "lower case and empty rows",
        "footer",
        "semicolons and per cent signs",
        "tabs and month first",
        "day first and brackets",
        "month names and a serial number",
        "workbook with a title",
        "workbook formatted as per cent",
    ],
)
def test_a_trip_through_excel_changes_nothing(body):
    assert list(values(body).items()) == [
        (("oecd", "DE", "2019-01"), 1.41),
        (("oecd", "DE", "2019-02"), -0.25),
        (("oecd", "DE", "2019-03"), 0.5),
    ]


ECB_CSV = ecb_csv(months(2018, 2019, 1.5))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>Down</html>", "HTML page"),
        (ECB_CSV[:-4], "cut off"),
        (ECB_CSV[:-30], "cut off"),
        ('"DATE","x (IRS.M.DE.L.L40.CI.0000.EUR.N.Z)"\n"2019-01-31","1.4', "never closed"),
        (STRUCTURE_SPECIFIC[:-40], "cut off"),
        (ECB_CSV.replace("OBS_VALUE", "VALUE"), 'no column "OBS_VALUE"'),
        (ECB_CSV.replace("1.5", "0.015"), "fractions"),
        (ECB_CSV.replace("1.5", "151"), "outside the plausible"),
        (ECB_CSV.replace("2019-12,1.5", "2019-11,1.6"), "two values for 2019-11"),
        (
            ECB_CSV.replace("2019-12,1.5", "2019-12,high"),
            'line 25: OBS_VALUE "high" is not a number',
        ),
        (ECB_CSV.replace("2019-12,1.5", "2019-12,1,5"), "line 25: more cells than headings"),
        (ECB_CSV.replace("L40", "L22"), "1 other series"),
        (oecd_csv({"2018-01": 1}).replace(",0\n", ",3\n"), "UNIT_MULT"),
        ("DATE,IRLTLT01DEM156N\n03/04/2019,1\n", "day first or month first"),
        ("a,b\n1,2\n", "not a table that regwacc reads"),
    ],
    ids=lambda value: value[:20],
)
def test_refuses_bad_input_by_name_and_cause(body, cause, capsys):
    with pytest.raises(BadInput, match=rf"^bad\.csv.*{cause}"):
        values(body, "bad.csv")
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    "body",
    [
        STRUCTURE_SPECIFIC.replace("<m:DataSet ", '<m:DataSet ss:action="Delete" '),
        json.dumps(
            {
                "structure": {"dimensions": DIMENSIONS},
                "dataSets": [DATA_SETS[0] | {"action": "Delete"}],
            }
        ),
    ],
    ids=["xml", "json"],
)
def test_a_message_of_deletions_loads_nothing(body):
    with pytest.raises(BadInput, match="delet"):
        values(body)
