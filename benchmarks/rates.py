"""Make up the ECB's and the OECD's monthly rates, in the layouts and sizes of their answers."""

import random
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree import ElementTree

import pycountry

from regwacc.market.ratings import EURO_SINCE

EU = [*sorted(EURO_SINCE), "CZ", "DK", "HU", "PL", "RO", "SE"]
OUTSIDE_THE_EU = [
    "AU", "BR", "CA", "CH", "CL", "CN", "CO", "CR", "GB", "ID", "IL", "IN", "IS", "JP", "KR", "MX",
    "NO", "NZ", "US",
]  # fmt: skip
MONTHS = [f"{year}-{month:02}" for year in range(1990, 2027) for month in range(1, 13)][:-4]
SDMX = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"


class Series(NamedTuple):
    """A series has a code for each dimension, and a value for each month."""

    dimensions: Mapping[str, str]
    values: Mapping[str, str]


def _walk(seed: str, months: int, places: int) -> dict[str, str]:
    """Return the last months of a random walk, so that publishers with one seed agree."""
    draw, rate_pct, values = random.Random(seed), 4.0, []
    for month in MONTHS:
        rate_pct += 0.02 * (3 - rate_pct) + draw.uniform(-0.2, 0.2)
        values.append((month, f"{rate_pct:.{places}f}"))
    return dict(values[-months:])


def ecb_yields() -> Iterator[Series]:
    """Yield 357 months for each of 27 countries, and for two aggregates that regwacc skips."""
    for area in [*EU, "U2", "I10"]:
        dimensions = {
            "FREQ": "M", "REF_AREA": area, "IR_TYPE": "L", "TR_TYPE": "L40", "MATURITY_CAT": "CI",
            "BS_COUNT_SECTOR": "0000", "CURRENCY_TRANS": "EUR", "IR_BUS_COV": "N",
            "IR_FV_TYPE": "Z",
        }  # fmt: skip
        yield Series(dimensions, _walk(area, 357, places=3))


def euribor() -> Iterator[Series]:
    """Yield 331 months for each of four tenors."""
    for tenor in "1M", "3M", "6M", "1Y":
        dimensions = {
            "FREQ": "M", "REF_AREA": "U2", "CURRENCY": "EUR", "PROVIDER_FM": "RT",
            "INSTRUMENT_FM": "MM", "PROVIDER_FM_ID": f"EURIBOR{tenor}D_", "DATA_TYPE_FM": "HSTA",
        }  # fmt: skip
        yield Series(dimensions, _walk(tenor, 331, places=7))


def loan_rates() -> Iterator[Series]:
    """Yield 227 months of banks' rates for each of 21 countries."""
    for area in sorted(EURO_SINCE):
        dimensions = {
            "FREQ": "M", "REF_AREA": area, "BS_REP_SECTOR": "B", "BS_ITEM": "A2A",
            "MATURITY_NOT_IRATE": "A", "DATA_TYPE_MIR": "R", "AMOUNT_CAT": "A",
            "BS_COUNT_SECTOR": "2240", "CURRENCY_TRANS": "EUR", "IR_BUS_COV": "N",
        }  # fmt: skip
        yield Series(dimensions, _walk(f"loans {area}", 227, places=2))


def oecd_yields() -> Iterator[Series]:
    """Yield 425 months for each of 46 countries."""
    for code in [*EU, *OUTSIDE_THE_EU]:
        dimensions = {
            "REF_AREA": pycountry.countries.lookup(code).alpha_3, "FREQ": "M", "MEASURE": "IRLT",
            "UNIT_MEASURE": "PA", "ACTIVITY": "_Z", "ADJUSTMENT": "_Z", "TRANSFORMATION": "_Z",
            "TIME_HORIZ": "_Z", "METHODOLOGY": "N",
        }  # fmt: skip
        yield Series(dimensions, _walk(code, 425, places=6))


def ecb_csv(flow: str, series: Iterator[Series]) -> bytes:
    """Return the ECB's CSV, in which each row starts with its series' key."""
    return _csv(
        [
            {"KEY": ".".join([flow, *one.dimensions.values()]), **row}
            for one in series
            for row in _rows(one)
        ]
    )


def oecd_csv(series: Iterator[Series]) -> bytes:
    """Return the OECD's CSV, whose rows come in no order."""
    flow = "OECD.SDD.STES:DSD_STES@DF_FINMARK(4.0)"
    rows = [{"DATAFLOW": flow, **row} for one in series for row in _rows(one)]
    random.Random(1).shuffle(rows)
    return _csv(rows)


def _rows(series: Series) -> Iterator[dict[str, str]]:
    attributes = {"OBS_STATUS": "A", "UNIT_MULT": "0", "DECIMALS": "3"}
    for month, value in series.values.items():
        yield {**series.dimensions, "TIME_PERIOD": month, "OBS_VALUE": value, **attributes}


def _csv(rows: list[dict[str, str]]) -> bytes:
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    return "".join(",".join(line) + "\r\n" for line in lines).encode()


def sdmx_ml(flow: str, series: Iterator[Series]) -> bytes:
    """Return the series as a generic data message of SDMX-ML 2.1."""
    add = ElementTree.SubElement
    namespaces = {
        "xmlns:m": f"{SDMX}/message",
        "xmlns:c": f"{SDMX}/common",
        "xmlns:g": f"{SDMX}/data/generic",
    }
    message = ElementTree.Element("m:GenericData", namespaces)
    header = add(message, "m:Header")
    for tag, text in ("ID", "made-up"), ("Test", "true"), ("Prepared", "2026-09-15T00:00:00"):
        add(header, f"m:{tag}").text = text
    add(header, "m:Sender", id="ECB")
    structure = add(header, "m:Structure", structureID=flow, dimensionAtObservation="TIME_PERIOD")
    add(add(structure, "c:Structure"), "Ref", agencyID="ECB", id=flow, version="1.0")
    data_set = add(message, "m:DataSet", structureRef=flow)
    for one in series:
        element = add(data_set, "g:Series")
        key = add(element, "g:SeriesKey")
        for name, code in one.dimensions.items():
            add(key, "g:Value", id=name, value=code)
        for month, value in one.values.items():
            observation = add(element, "g:Obs")
            add(observation, "g:ObsDimension", value=month)
            add(observation, "g:ObsValue", value=value)
            add(add(observation, "g:Attributes"), "g:Value", id="OBS_STATUS", value="A")
    return bytes(ElementTree.tostring(message, "UTF-8", xml_declaration=True))
