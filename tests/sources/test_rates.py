"""The layouts of rates. A real file's figure is expected as it stands in that file."""

import json
import os
from datetime import date

import pytest
import requests

from sources.errors import BadInput
from sources.recognise import parse
from tests.support import data, ecb_csv, months, oecd_csv, xlsx


def values(body, name="rates.csv"):
    frame = parse(name, body.encode() if isinstance(body, str) else body).frame
    return {(r.source, r.code, f"{r.month:%Y-%m}"): r.rate_pct for r in frame.itertuples()}


@pytest.mark.parametrize(
    ("file", "key", "value"),
    [
        ("ecb/irs_api_de_2026-09.csv", ("ecb", "DE", "2026-08"), 3.185),
        ("ecb/fm_api_2024-04.xml", ("ecb", "6M", "2024-03"), 3.893238095238095),
        ("ecb/irs_portal_2026-07.csv", ("ecb", "BE", "2026-05"), 3.60),
        ("ecb/euribor3m_portal_2025-03.csv", ("ecb", "3M", "1994-01"), 6.91),
        ("ecb/mir_portal_2023-12.csv", ("ecb", "EE", "2000-01"), 9.03),
        ("ecb/irs_sdw_2015-12.csv", ("ecb", "AT", "2000-01"), 5.75),
        ("oecd/dp_live_2023-04.csv", ("oecd", "RO", "2023-03"), 7.1),
        ("oecd/fred_cz_2025-06.csv", ("oecd", "CZ", "2000-04"), 6.33715611696),
    ],
)
def test_reads_the_publishers_files(file, key, value):
    assert values(data(file).read_bytes())[key] == pytest.approx(value, abs=1e-10)


def test_takes_only_the_long_rate_from_the_data_explorer():
    body = data("oecd/data_explorer_pol_2024-04.csv").read_bytes()
    parsed = parse("pol.csv", body)
    assert len(parsed.frame) == body.count(b",IRLT,")
    assert "skipped 2 other series" in parsed.notes[0]


GENERIC = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"
STRUCTURE_SPECIFIC = f"""<?xml version="1.0" encoding="utf-8"?>
<m:StructureSpecificData xmlns:m="{GENERIC}/message" xmlns:c="{GENERIC}/common"
  xmlns:ss="{GENERIC}/data/structurespecific" xmlns:ns1="urn:x"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<m:Header><m:ID>x</m:ID><m:Test>false</m:Test><m:Prepared>2020-01-01T00:00:00</m:Prepared>
<m:Sender id="OECD"/><m:Structure structureID="S" namespace="urn:x"
  dimensionAtObservation="TIME_PERIOD">
<c:Structure><Ref agencyID="OECD" id="DSD_STES" version="4.0"/></c:Structure></m:Structure>
</m:Header><m:DataSet ss:structureRef="S" xsi:type="ns1:DataSetType" ss:dataScope="DataStructure">
<Series REF_AREA="DEU" FREQ="M" MEASURE="IRLT"><Obs TIME_PERIOD="2018-01" OBS_VALUE="0.47"/>
</Series></m:DataSet></m:StructureSpecificData>"""
DIMENSIONS = {
    "series": [
        {"id": name, "values": [{"id": code}]}
        for name, code in [("REF_AREA", "DEU"), ("FREQ", "M"), ("MEASURE", "IRLT")]
    ],
    "observation": [{"id": "TIME_PERIOD", "values": [{"id": "2017-12"}, {"id": "2018-01"}]}],
}
SETS = [{"series": {"0:0:0": {"observations": {"0": [None], "1": [0.47, 0]}}}}]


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
        json.dumps({"structure": {"dimensions": DIMENSIONS}, "dataSets": SETS}),
        json.dumps({"data": {"structures": [{"dimensions": DIMENSIONS}], "dataSets": SETS}}),
    ],
    ids=["csv", "labelled", "mei_fin", "fred", "structure-specific", "json-1", "json-2"],
)
def test_every_oecd_format_gives_the_same_value(body):
    assert values(body) == {("oecd", "DE", "2018-01"): 0.47}


@pytest.mark.parametrize(
    "path",
    [
        "ecb/service/data/IRS/M.FI.L.L40.CI.0000..N.Z",
        "oecd/public/rest/data/OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/FIN.M.IRLT.PA._Z._Z._Z._Z.N",
    ],
)
def test_sdmx_ml_and_csv_agree(mirror, path):
    url = os.environ["REGWACC_ECB_URL"].replace("ecb/service", path)
    xml, csv = (requests.get(url, headers={"Accept": kind}).content for kind in ("*/*", "text/csv"))
    assert xml.startswith(b"<?xml")
    assert values(xml) == values(csv)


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


CLEAN = "observation_date,IRLTLT01DEM156N\n2019-01-01,1.41\n2019-02-01,-0.25\n2019-03-01,0.5\n"
FRED = ["observation_date", "IRLTLT01DEM156N"]


@pytest.mark.parametrize(
    "body",
    [
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        ("Võlakirjad, tähtaeg 10 a\n\n" + CLEAN).encode("cp1257"),
        CLEAN.lower().replace("\n", "\n,\n"),
        CLEAN + "\nSource: FRED",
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
                    FRED,
                    [date(2019, 1, 1), 1.41],
                    ["2019M02", -0.25],
                    [201903, 0.5],
                ],
            }
        ),
        xlsx(
            {"Data": [FRED, ["2019-01", 0.0141], ["2019-02", -0.0025], ["2019-03", 0.005]]}, "0.00%"
        ),
    ],
    ids=range(12),
)
def test_a_trip_through_excel_changes_nothing(body):
    assert list(values(body).items()) == [
        (("oecd", "DE", "2019-01"), 1.41),
        (("oecd", "DE", "2019-02"), -0.25),
        (("oecd", "DE", "2019-03"), 0.5),
    ]


GOOD = ecb_csv(months(2018, 2019, 1.5))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>Down</html>", "HTML page"),
        (GOOD[:-4], "cut off"),
        (GOOD[:-30], "cut off"),
        ('"DATE","x (IRS.M.DE.L.L40.CI.0000.EUR.N.Z)"\n"2019-01-31","1.4', "never closed"),
        (STRUCTURE_SPECIFIC[:-40], "cut off"),
        (GOOD.replace("OBS_VALUE", "VALUE"), 'no column "OBS_VALUE"'),
        (GOOD.replace("1.5", "0.015"), "fractions"),
        (GOOD.replace("1.5", "151"), "outside the plausible"),
        (GOOD.replace("2019-12,1.5", "2019-11,1.6"), "two values for 2019-11"),
        (GOOD.replace("2019-12,1.5", "2019-12,high"), 'line 25: OBS_VALUE "high" is no number'),
        (GOOD.replace("2019-12,1.5", "2019-12,1,5"), "line 25: more cells than headings"),
        (GOOD.replace("L40", "L22"), "1 other series"),
        (oecd_csv({"2018-01": 1}).replace(",0\n", ",3\n"), "UNIT_MULT"),
        ("DATE,IRLTLT01DEM156N\n03/04/2019,1\n", "day first or month first"),
        ("a,b\n1,2\n", "not one of our tables"),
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
            {"structure": {"dimensions": DIMENSIONS}, "dataSets": [SETS[0] | {"action": "Delete"}]}
        ),
    ],
    ids=["xml", "json"],
)
def test_a_message_of_deletions_loads_nothing(body):
    with pytest.raises(BadInput, match="delet"):
        values(body)
