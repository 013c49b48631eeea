"""Merging of a method file over the one that it extends."""

import copy
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import Any

from regwacc.method.decisions import APPLIED
from regwacc.method.identity import WORDING_KEYS

Content = dict[str, Any]

SOURCE_KEYS = ("cite", "certainty", "reason")
NON_INPUT_KEYS = ("title", "kind")  # in a sector's table


def merge(base: Content, change: Content) -> Content:
    """Return a copy of the parent's content with the extending file's changes applied."""
    merged, change = copy.deepcopy(base), copy.deepcopy(change)
    own_decisions = change.pop("decisions", None)
    inputs = _table(change.get("inputs"))
    for name, rule in inputs.items():
        # An input given for all sectors also overrides the parent's rules for single sectors.
        if name not in merged.get("inputs", {}) or not _is_amendment(rule):
            for sector in merged["sectors"].values():
                sector.pop(name, None)
    _overlay(merged, change, "")
    for decision in merged.get("decisions", []):
        _override_decision(decision, change, merged)
    _drop_removals(merged, base)
    if own_decisions is not None:
        merged["decisions"] = _with_decisions(merged, own_decisions)
    return merged


def _table(value: Any) -> Content:
    return value if isinstance(value, dict) else {}


def as_table(rule: Any) -> Any:
    """Write out a rule that is given as a bare number or as another input's name."""
    if isinstance(rule, str):
        return {"rule": "same", "of": rule}
    is_number = isinstance(rule, int | Decimal) and not isinstance(rule, bool)
    return {"rule": "constant", "value": rule} if is_number else rule


def _is_amendment(value: Any) -> bool:
    return isinstance(value, dict) and "rule" not in value


def _is_rule(value: Any) -> bool:
    return "rule" in _table(as_table(value))


def _calculating(table: Any) -> set[str]:
    """Return a table's keys, except those that only reword the table that they amend."""
    return {
        key
        for key, value in _table(table).items()
        if not (isinstance(value, dict) and value.keys() <= set(WORDING_KEYS))
    }


def _overlay(base: Content, change: Content, parent: str) -> None:
    for key, value in change.items():
        if value is False and parent not in ("rule", "") and key in base:
            del base[key]
        elif _is_amendment(value) and value.keys() == {"reason"} and _is_rule(base.get(key)):
            base[key] = as_table(base[key]) | value
        elif _is_amendment(value) and isinstance(base.get(key), dict):
            for source in SOURCE_KEYS if parent not in ("sectors", "") or key == "formula" else ():
                base[key].pop(source, None)  # the parent's source does not cover the new value
            _overlay(base[key], value, "rule" if "rule" in base[key] else key)
        else:
            base[key] = copy.deepcopy(value)


def _override_decision(decision: Content, change: Content, merged: Content) -> None:
    """Override an inherited decision with the file's inputs, which apply in every year."""
    shared, sectors = decision.setdefault("inputs", {}), decision.setdefault("sectors", {})
    given = _calculating(change.get("inputs"))
    for table in shared, *sectors.values():
        for name in given:
            table.pop(name, None)
    for sector, table in _table(change.get("sectors")).items():
        if table is False:
            sectors.pop(sector, None)
            _remove_sector(decision, sector)
        for name in _calculating(table) - set(NON_INPUT_KEYS):
            given.add(name)
            value = _table(_table(merged["sectors"]).get(sector)).get(name, False)
            sectors.setdefault(sector, {})[name] = value
    formula = _table(merged.get("formula"))
    if formula.get("terms", "nominal") == formula.get("input_terms", "nominal"):
        given.discard("inflation_pct")  # it only adds the WACC in the other terms
    if given or _calculating(change) & {"formula", "country", "groups"}:
        decision["changed"] = True
        decision.pop("applied_in", None)
        for table in shared, *sectors.values():
            table.pop(APPLIED, None)


def _remove_sector(decision: Content, sector: str) -> None:
    if sector in decision.get("only", ()):
        decision["only"].remove(sector)
        if not decision["only"]:  # an empty list would stand for all sectors
            decision["is_void"] = True


def _drop_removals(merged: Content, base: Content) -> None:
    """Drop each `false` for an input that the parent has only in its sectors or decisions."""
    layers = [base, *base.get("decisions", [])]
    tables = [t for x in layers for t in (x.get("inputs", {}), *x.get("sectors", {}).values())]
    inherited = {name for table in tables for name in table}
    for table in map(_table, [merged.get("inputs"), *_table(merged.get("sectors")).values()]):
        for name in [name for name in table if table[name] is False and name in inherited]:
            del table[name]
    if "decisions" in merged:
        merged["decisions"] = [d for d in merged["decisions"] if not d.get("is_void")]


def _with_decisions(merged: Content, own: Any) -> Any:
    """Add a file's decisions, which outrank the inherited ones in the years that they share."""
    if not isinstance(own, list):
        return own  # validation reports the error
    spans = [_table(decision).get("years") for decision in own]
    spans = [s for s in spans if isinstance(s, list) and list(map(type, s)) == [int, int]]
    inherited = [d for d in merged.get("decisions", []) if d["years"] not in spans]
    if merged.get("period_years"):  # to shorten a period would move the windows of its rules
        return [*inherited, *own]
    return [*(part for decision in inherited for part in _outside(decision, spans)), *own]


def _outside(decision: Content, spans: list[Any]) -> Iterator[Content]:
    """Yield a copy of a decision for each run of its years that none of the `spans` covers."""
    first, last = decision["years"]

    def is_taken(year: int) -> bool:
        return any(start <= year <= end for start, end in spans)

    for taken, run in groupby(range(first, last + 1), is_taken):
        if not taken:
            years = list(run)
            part = decision | {"years": [years[0], years[-1]]}
            if rates := decision.get("applied_in"):
                part["applied_in"] = {y: rate for y, rate in rates.items() if int(y) in years}
            yield part
