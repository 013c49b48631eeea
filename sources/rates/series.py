"""Identify the series that we use from the publishers' series keys."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sources.catalogue.names import family_of
from sources.catalogue.series import EURO_AREA, FAMILIES, Family
from sources.countries import alpha_2
from sources.tables import frequency


def _ecb_keys() -> list[tuple[Family, str, str]]:
    """Return each of the ECB's families with a key that it has or had, and the key's dimensions."""
    ecb = [family for family in FAMILIES if family.publisher == "ecb"]
    current = [(family, family.key, family.dimensions) for family in ecb]
    return current + [(family, *family.retired) for family in ecb if family.retired[0]]


ECB_DIMENSIONS = {key.partition("/")[0]: dimensions for _, key, dimensions in _ecb_keys()}
OECD_DIMENSIONS = "ref_area location freq frequency measure unit_measure indicator subject"
DIMENSIONS = {*" ".join([*ECB_DIMENSIONS.values(), OECD_DIMENSIONS]).split()}
DIMENSIONS |= {name for family in FAMILIES for name in family.dimensions.split()}
DIMENSIONS |= {"transformation", "int_rt", "geo"}
EUROSTAT_COUNTRIES = {"EL": "GR", "UK": "GB"}
FRED_TRANSFORMATIONS = {
    "CHG": "a change", "CH1": "a change from a year ago", "PCH": "a percentage change",
    "PC1": "a percentage change from a year ago", "PCA": "a compounded rate of change",
    "CCH": "a compounded rate of change", "CCA": "a compounded rate of change",
    "LOG": "a logarithm", "NBD": "an index",
}  # fmt: skip
FLOWS = "|".join(ECB_DIMENSIONS)
KEY = re.compile(rf"\b(?:{FLOWS})(?:\.\w+){{5,10}}|\bIRLTLT01\w+", re.I)
AGGREGATE = re.compile(r".*\d.*|EA|EU|EZ|OECD.*|Euro.*", re.I)  # U2, EA20, G7


class Series(NamedTuple):
    """The identity of one of the catalogue's series in a file."""

    measure: str  # its family's short name, such as yield
    source: str  # ecb or oecd
    code: str  # a country, a currency or a term
    in_euro: bool = True  # false for one that another has replaced: in an old currency or flow

    @property
    def family(self) -> Family:
        """The series' family in the catalogue."""
        return family_of(self.source, self.measure)


def from_key(key: str) -> Series | None:
    """Return the series for an ECB key or a FRED id of an OECD yield, or None if unused."""
    if match := re.fullmatch(r"IRLTLT01(\w\w)M156N", key.upper()):
        return _national("yield", "oecd", match[1])
    flow, *parts = key.upper().split(".")
    for family, template, _ in _ecb_keys():
        if template.startswith(f"{flow}/") and (series := _matching(family, template, parts)):
            return series
    return None


def _matching(family: Family, template: str, parts: Sequence[str | None]) -> Series | None:
    """Return the series whose key has these parts. None stands for one that the file leaves out."""
    wanted, code = template.partition("/")[2].split("."), ""
    if len(wanted) != len(parts):
        return None
    is_current = template == family.key
    for expected, part in zip(wanted, parts, strict=True):
        if expected == "{}":
            code = part or ""
        elif not expected:  # in a key of the ECB, the currency
            is_current &= family.publisher != "ecb" or part == "EUR"
        elif part is not None and part.lstrip("0") != expected.lstrip("0"):  # Excel drops zeros
            return None
    if family.code == "listed":
        code = next((ours for ours, theirs in family.members if theirs == code), "")
    elif family.code.startswith("country") and code != EURO_AREA:
        code = alpha_2(code) or ""
    return Series(family.measure, family.publisher, code, is_current) if family.has(code) else None


def from_dimensions(dimensions: Mapping[str, str]) -> Series | None:
    """Return the series for the dimensions in an OECD file or SDMX message, or None."""
    code = {name: value.split(":")[0].strip().upper() for name, value in dimensions.items()}
    if "key" in code:
        return from_key(code["key"])
    for family, template, names in _ecb_keys():
        parts = [code[name] for name in names.split() if name in code]
        if series := _matching(family, template, parts):
            return series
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
    # The OECD's files leave out some dimensions. Its yields, in all their layouts, are read above.
    for family in FAMILIES:
        if family.publisher == "oecd" and family.measure != "yield" and "measure" in code:
            given = [code.get(name) for name in family.dimensions.split()]
            if series := _matching(family, family.key, given):
                return series
    return None


def _frequency(code: Mapping[str, str]) -> str:
    """Return the frequency code, even if the file has labels in place of codes."""
    return code.get("freq", code.get("frequency", ""))[:1].upper()


def describe_series(dimensions: Mapping[str, str]) -> str:
    """Describe a skipped series, with its frequency or transformation if that is the reason."""
    code = {name: value.split(":")[0].strip() for name, value in dimensions.items()}
    name, how_often = code.get("key") or _area_and_measure(code), _frequency(code)
    if key := re.match(rf"(?:{FLOWS})\.(\w)\.|IRLTLT01\w\w(\w)\d+N(?:_(\w{{3}}))?", name.upper()):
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


def _national(measure: str, source: str, area: str) -> Series | None:
    country = alpha_2(area)
    return Series(measure, source, country) if country else None


def unknown_area(dimensions: Mapping[str, str]) -> str:
    """Return the area code if it is neither a known country nor an aggregate, or else ""."""
    if key := re.match(r"(?:IRS|MIR)\.M\.(\w+)\.|IRLTLT01(\w\w)M", dimensions.get("key", "")):
        area = key[1] or key[2]
    else:
        names = [name for name in ("ref_area", "location", "geo") if name in dimensions]
        area = dimensions[names[0]].split(":")[0].strip() if names else ""
    return "" if alpha_2(EUROSTAT_COUNTRIES.get(area, area)) or AGGREGATE.fullmatch(area) else area
