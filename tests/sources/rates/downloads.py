"""Made-up yields are written here in the layouts that the publishers offer."""

import csv
from datetime import date

from tests.sources.saving import as_text

SDMX_SCHEMAS = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"
STRUCTURE_SPECIFIC = f"""<?xml version="1.0" encoding="utf-8"?>
<m:StructureSpecificData xmlns:m="{SDMX_SCHEMAS}/message" xmlns:c="{SDMX_SCHEMAS}/common"
  xmlns:ss="{SDMX_SCHEMAS}/data/structurespecific" xmlns:ns1="urn:x"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<m:Header><m:ID>x</m:ID><m:Test>false</m:Test><m:Prepared>2020-01-01T00:00:00</m:Prepared>
<m:Sender id="OECD"/><m:Structure structureID="S" namespace="urn:x"
  dimensionAtObservation="TIME_PERIOD">
<c:Structure><Ref agencyID="OECD" id="DSD_STES" version="4.0"/></c:Structure></m:Structure>
</m:Header><m:DataSet ss:structureRef="S" xsi:type="ns1:DataSetType" ss:dataScope="DataStructure">
<Series REF_AREA="DEU" FREQ="M" MEASURE="IRLT"><Obs TIME_PERIOD="2018-01" OBS_VALUE="0.47"/>
</Series></m:DataSet></m:StructureSpecificData>"""
FRED_CSV = "observation_date,IRLTLT01DEM156N\n2019-01-01,1.41\n2019-02-01,-0.25\n2019-03-01,0.5\n"


GERMAN_KEY = "IRS.M.DE.L.L40.CI.0000.EUR.N.Z"
GERMANY = {"2021-04": 2.45, "2021-05": 2.61, "2021-06": 2.38}
FINLAND = {"2022-09": 3.07, "2022-10": 3.24, "2022-11": 3.15}


def ecb_portal(transformation, observations):
    """Return the ECB portal's download after the user has chosen a transformation there."""
    title = f"Long-term rate, Germany ({GERMAN_KEY}) - Modified value ({transformation})"
    return as_text([["DATE", "TIME PERIOD", title], *observations], quoting=csv.QUOTE_ALL)


def fred_side_by_side():
    """Return two of FRED's series, each beside its own dates."""
    table = [["observation_date", "IRLTLT01DEM156N", "observation_date", "IRLTLT01FIM156N"]]
    for german, finnish in zip(GERMANY, FINLAND, strict=True):
        table.append([f"{german}-01", GERMANY[german], f"{finnish}-01", FINLAND[finnish]])
    return as_text(table)


def sdmx_csv(deleted_month):
    """Return SDMX-CSV 2, in which one of Germany's months is marked as deleted."""
    headings = "STRUCTURE,STRUCTURE_ID,ACTION,REF_AREA,FREQ,MEASURE,UNIT_MEASURE"
    lines = [f"{headings},TIME_PERIOD,OBS_VALUE\n"]
    for month, rate in GERMANY.items():
        action = "D" if month == deleted_month else "I"
        lines.append(f"DATAFLOW,OECD:YIELDS,{action},DEU,M,IRLT,PA,{month},{rate}\n")
    return "".join(lines)


def ecb_data_warehouse(line_end):
    """Return the download of the ECB's former site, with a status beside each value."""
    lines = ["Data Source in SDW: null", f",{GERMAN_KEY}", ',"Long-term rate, Germany"']
    lines += ["Collection:,Average (A)", "Period\\Unit:,[Percent ]", ",,obs. status"]
    for month, rate in reversed(GERMANY.items()):
        lines.append(f"{date.fromisoformat(f'{month}-01'):%Y%b},{rate},Normal value (A)")
    return line_end.join([*lines, ""])


def eurostat_tsv():
    """Return Eurostat's table, in which Estonia has only an estimate for the last month."""
    table = [
        ["freq,int_rt,geo\\TIME_PERIOD", *(f"{month} " for month in GERMANY)],
        ["M,MCBY,DE", *(f"{rate} " for rate in GERMANY.values())],
        ["M,MCBY,EE", ": ", ": ", "2.90 e"],
    ]
    return as_text(table, "\t")


def generic_sdmx_ml(agency, structure, dimensions, rates):
    """Return one series of monthly `rates` as a generic SDMX-ML 2.1 message."""
    key = "".join(f'<g:Value id="{name}" value="{code}"/>' for name, code in dimensions.items())
    observations = "".join(
        f'<g:Obs><g:ObsDimension value="{month}"/><g:ObsValue value="{rate}"/></g:Obs>'
        for month, rate in rates.items()
    )
    return f"""<?xml version="1.0" encoding="utf-8"?>
<m:GenericData xmlns:m="{SDMX_SCHEMAS}/message" xmlns:c="{SDMX_SCHEMAS}/common"
  xmlns:g="{SDMX_SCHEMAS}/data/generic">
<m:Header><m:ID>x</m:ID><m:Test>false</m:Test><m:Prepared>2023-01-01T00:00:00</m:Prepared>
<m:Sender id="{agency}"/><m:Structure structureID="S" dimensionAtObservation="TIME_PERIOD">
<c:Structure><Ref agencyID="{agency}" id="{structure}" version="1.0"/></c:Structure></m:Structure>
</m:Header><m:DataSet structureRef="S">
<g:Series><g:SeriesKey>{key}</g:SeriesKey>{observations}</g:Series></m:DataSet></m:GenericData>"""


RATE_FILES = {
    "fred_side_by_side.csv": fred_side_by_side(),
    "sdmx_deleted_row.csv": sdmx_csv(deleted_month="2021-05"),
    "sdw_status_column.csv": ecb_data_warehouse("\r\n"),
    "sdw_cr_cr_lf.csv": ecb_data_warehouse("\r\r\n"),
    "eurostat.tsv": eurostat_tsv(),
}
