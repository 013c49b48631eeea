"""Parse SDMX messages: generic or structure-specific SDMX-ML, and SDMX-JSON."""

import contextlib
import io
import json
import logging
from collections.abc import Iterator
from typing import Any

from sources.errors import BadInput
from sources.parsed import Parsed
from sources.rates.collect import (
    Observation,
    collect,
    deletion_notes,
    is_deletion,
    summary_line,
    surviving_rows,
)
from sources.rates.series import DIMENSIONS, describe_series, from_dimensions
from sources.tables.dates import when
from sources.tables.frequency import quarter
from sources.tables.numbers import number

Point = tuple[dict[str, Any], Any]  # an observation's dimensions, with its action, and its value


def read_xml(file: str, body: bytes) -> Parsed:
    import sdmx

    logging.getLogger("sdmx").setLevel(logging.CRITICAL)
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # sdmx1 prints its stack on bad XML
            message: Any = sdmx.read_sdmx(io.BytesIO(body))
        points = [
            ({name: part.value for name, part in obs.key.values.items()} | action, obs.value)
            for dataset, action in zip(message.data, _xml_actions(body, message), strict=True)
            for obs in dataset.obs
        ]
    except Exception as error:  # sdmx1 lets through whatever the XML provokes
        cause = str(error.__cause__ or error)[:200]
        raise BadInput(
            f"{file}: it is cut off, or is no SDMX-ML data message ({cause})."
        ) from error
    return _collect(file, points)


def _xml_actions(body: bytes, message: Any) -> list[dict[str, str]]:
    """Return each data set's action, or else the header's, because sdmx1 discards them."""
    from lxml import etree

    root = etree.fromstring(body)
    default = root.findtext("{*}Header/{*}DataSetAction") or ""
    actions = [
        next((v for k, v in dataset.items() if etree.QName(k).localname == "action"), default)
        for dataset in root.iterfind("{*}DataSet")
    ]
    return [{"ACTION": str(action)} for action in actions or [default] * len(message.data)]


def read_json(file: str, body: bytes) -> Parsed:
    try:
        points = list(_json_points(json.loads(body)))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise BadInput(f"{file}: it is cut off, or is no SDMX-JSON data message.") from error
    return _collect(file, points)


def _json_points(message: Any) -> Iterator[Point]:
    """Yield the observations; sdmx1 reads only SDMX-JSON 1, and the OECD sends version 2."""
    data = message.get("data", message)
    dimensions = (data.get("structure") or data["structures"][0])["dimensions"]

    def decode(level: str, key: str) -> dict[str, str]:
        pairs = zip(dimensions.get(level, []), key.split(":"), strict=False)
        return {dimension["id"]: dimension["values"][int(i)]["id"] for dimension, i in pairs}

    fixed = {d["id"]: d["values"][0]["id"] for d in dimensions.get("dataSet", [])}
    for dataset in data["dataSets"]:
        fixed["ACTION"] = dataset.get("action", "")
        for key, series in dataset.get("series", {"0": dataset}).items():
            for place, values in series["observations"].items():
                yield (
                    fixed | decode("series", key) | decode("observation", place),
                    (values or [None])[0],
                )


def _collect(file: str, points: list[Point]) -> Parsed:
    keys = [
        tuple(
            (name.lower(), str(v)) for name, v in dimensions.items() if name.lower() in DIMENSIONS
        )
        for dimensions, _ in points
    ]
    known = {key: from_dimensions(dict(key)) for key in dict.fromkeys(keys)}
    periods = [dimensions.get("TIME_PERIOD") for dimensions, _ in points]
    deletes = [is_deletion(dimensions.get("ACTION", "")) for dimensions, _ in points]
    survives = surviving_rows(keys, [str(period or "") for period in periods], deletes)
    observations: list[Observation] = []
    for key, period, (_, value), kept in zip(keys, periods, points, survives, strict=True):
        if (series := known[key]) and value is not None and kept:
            try:
                is_quarterly = series.family.frequency == "quarterly"
                moment = quarter(str(period)) if is_quarterly else when(period)
                observations.append((series, moment, number(value)))
            except ValueError:
                raise BadInput(
                    f'{file}: "{value}" for "{period}" is no {series.family.frequency} rate.'
                ) from None
    others = [describe_series(dict(key)) for key, series in known.items() if series is None]
    parsed = collect(file, observations, others, deleted=sum(deletes))
    parsed.notes += deletion_notes(file, sum(deletes))
    parsed.taken_as = summary_line(file, parsed)
    return parsed
