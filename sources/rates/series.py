"""Identify the series that we use from the publishers' series keys."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sources.countries import alpha_2
from sources.tables import frequency

ECB_DIMENSIONS = {
    "IRS": "freq ref_area ir_type tr_type maturity_cat bs_count_sector currency_trans "
    "ir_bus_cov ir_fv_type",
    "FM": "freq ref_area currency provider_fm instrument_fm provider_fm_id data_type_fm",
    "MIR": "freq ref_area bs_rep_sector bs_item maturity_not_irate data_type_mir amount_cat "
    "bs_count_sector currency_trans ir_bus_cov",
}
OECD_DIMENSIONS = "ref_area location freq frequency measure unit_measure indicator subject"
DIMENSIONS = {*" ".join([*ECB_DIMENSIONS.values(), OECD_DIMENSIONS]).split()}
DIMENSIONS |= {"transformation", "int_rt", "geo"}
EUROSTAT_COUNTRIES = {"EL": "GR", "UK": "GB"}
FRED_TRANSFORMATIONS = {
    "CHG": "a change", "CH1": "a change from a year ago", "PCH": "a percentage change",
    "PC1": "a percentage change from a year ago", "PCA": "a compounded rate of change",
    "CCH": "a compounded rate of change", "CCA": "a compounded rate of change",
    "LOG": "a logarithm", "NBD": "an index",
}  # fmt: skip
KEY = re.compile(r"\b(?:IRS|FM|MIR)(?:\.\w+){7,10}|\bIRLTLT01\w+", re.I)
AGGREGATE = re.compile(r".*\d.*|EA|EU|EZ|OECD.*|Euro.*", re.I)  # U2, EA20, G7


class Series(NamedTuple):
    """The identity of a monthly rate series that we use."""

    measure: str  # yield, euribor or loan
    source: str  # ecb or oecd
    code: str  # a country, or EURIBOR's tenor
    in_euro: bool = True


def from_key(key: str) -> Series | None:
    """Return the series for an ECB key or a FRED id of an OECD yield, or None if unused."""
    key = key.upper()
    # Excel turns the code 0000 into 0.
    if match := re.fullmatch(r"IRS\.M\.(\w+)\.L\.L40\.CI\.0+\.(\w+)\.N\.Z", key):
        return _national("yield", "ecb", match[1], match[2] == "EUR")
    if match := re.fullmatch(r"FM\.M\.U2\.EUR\.RT\.MM\.EURIBOR([136]M|1Y)D_\.HSTA", key):
        return Series("euribor", "ecb", match[1].replace("1Y", "12M"))
    if match := re.fullmatch(r"MIR\.M\.(\w+)\.B\.A2A\.A\.R\.A\.2240\.EUR\.N", key):
        return _national("loan", "ecb", match[1])
    if match := re.fullmatch(r"IRLTLT01(\w\w)M156N", key):
        return _national("yield", "oecd", match[1])
    return None


def from_dimensions(dimensions: Mapping[str, str]) -> Series | None:
    """Return the series for the dimensions in an OECD file or SDMX message, or None."""
    code = {name: value.split(":")[0].strip().upper() for name, value in dimensions.items()}
    if "key" in code:
        return from_key(code["key"])
    for flow, names in ECB_DIMENSIONS.items():
        if all(name in code for name in names.split()):
            return from_key(".".join([flow, *(code[name] for name in names.split())]))
    if re.search("^MCBY$|CONVERGENCE", code.get("int_rt", "")) and _frequency(code) in ("", "M"):
        area = code.get("geo", "")
        return _national("yield", "ecb", EUROSTAT_COUNTRIES.get(area, area))
    measures = {code.get("measure"), code.get("subject"), code.get("indicator")}
    if (
        measures & {"IRLT", "LTINT"}
        and _frequency(code) == "M"
        and code.get("unit_measure", "PA") == "PA"
        and code.get("transformation", "_Z") == "_Z"
    ):
        return _national("yield", "oecd", code.get("ref_area", code.get("location", "")))
    return None


def _frequency(code: Mapping[str, str]) -> str:
    """Return the frequency code, even if the file has labels in place of codes."""
    return code.get("freq", code.get("frequency", ""))[:1].upper()


def describe_series(dimensions: Mapping[str, str]) -> str:
    """Describe a skipped series, with its frequency or transformation if that is the reason."""
    code = {name: value.split(":")[0].strip() for name, value in dimensions.items()}
    name, how_often = code.get("key") or _area_and_measure(code), _frequency(code)
    if key := re.match(r"(?:IRS|FM|MIR)\.(\w)\.|IRLTLT01\w\w(\w)\d+N(?:_(\w{3}))?", name.upper()):
        how_often = key[1] or key[2]
        if key[3] in FRED_TRANSFORMATIONS:
            return f"{name} is {FRED_TRANSFORMATIONS[key[3]]}"
    if how_often in frequency.CODES:
        return f"{name} is {frequency.CODES[how_often]}"
    if code.get("transformation", "_Z") != "_Z":
        return f"{name} is a transformation ({dimensions['transformation']})"
    return name


def _area_and_measure(code: Mapping[str, str]) -> str:
    names = "ref_area location geo measure indicator subject int_rt provider_fm_id data_type_fm"
    return " ".join(code[name] for name in names.split() if name in code)


def _national(measure: str, source: str, area: str, in_euro: bool = True) -> Series | None:
    country = alpha_2(area)
    return Series(measure, source, country, in_euro) if country else None


def unknown_area(dimensions: Mapping[str, str]) -> str:
    """Return the area code if it is neither a known country nor an aggregate, or else ""."""
    if key := re.match(r"(?:IRS|MIR)\.M\.(\w+)\.|IRLTLT01(\w\w)M", dimensions.get("key", "")):
        area = key[1] or key[2]
    else:
        names = [name for name in ("ref_area", "location", "geo") if name in dimensions]
        area = dimensions[names[0]].split(":")[0].strip() if names else ""
    return "" if alpha_2(EUROSTAT_COUNTRIES.get(area, area)) or AGGREGATE.fullmatch(area) else area
