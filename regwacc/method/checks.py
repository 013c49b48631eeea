"""Turn a method file's content into a Method, or say which key is wrong."""

import graphlib
import re
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from regwacc.errors import InputError, nearest
from regwacc.figures.formulas import out_of_range
from regwacc.figures.results import INPUTS, RESULTS
from regwacc.method.conversion import BadKey, convert
from regwacc.method.model import Header, Method, Slot
from regwacc.method.references import Use, follow, parts, uses
from regwacc.method.rules import RULES, Constant, Range, Rule

DEEPEST = 15  # inputs made of inputs


def validate(
    name: str, file: str, content: dict[str, Any], may_be_unused: Collection[Slot] | None = None
) -> Method:
    """A helper input that nothing uses is taken for a misspelling, unless it `may_be_unused`.

    With None, all may.
    """
    try:
        method = _build(name, file, content)
        _check_inputs(method)
        used = {use.slot for use in uses(method)}
        for slot in method.rules:
            if (
                may_be_unused is not None
                and slot[1] not in INPUTS
                and slot not in (*used, *may_be_unused)
            ):
                raise BadKey(
                    _key(slot), f"unknown key, and no rule uses it. {nearest(slot[1], INPUTS)}"
                )
        _check_complete(method)
    except BadKey as error:
        message = f"{file}: {error}"
        raise InputError(message if message.endswith((".", "?")) else f"{message}.") from None
    for slot in set(method.rules) - used:
        del method.rules[slot]
    return method


def _key(slot: Slot) -> str:
    return f"sectors.{slot[0]}.{slot[1]}" if slot[0] else f"inputs.{slot[1]}"


def _table(key: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadKey(key, "must be a table")
    return value


def _rule(key: str, value: Any) -> Rule:
    if isinstance(value, str):
        value = {"rule": "same", "of": value}
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        value = {"rule": "constant", "value": value}
    elif not isinstance(value, dict):
        raise BadKey(key, "must be a number, another input's name, or a table with a rule")
    options = dict(value)
    if "rule" not in options:
        raise BadKey(f"{key}.rule", f"is required. Known: {', '.join(RULES)}")
    if (name := str(options.pop("rule"))) not in RULES:
        raise BadKey(f"{key}.rule", f'unknown rule "{name}". {nearest(name, RULES)}')
    return convert(key, options, RULES[name])


def _build(name: str, file: str, content: dict[str, Any]) -> Method:
    rest = {key: value for key, value in content.items() if key not in ("inputs", "sectors")}
    for key in rest:
        if key not in (known := [*Header.__struct_fields__, "extends", "inputs", "sectors"]):
            raise BadKey(key, f"unknown key. {nearest(key, known)}")
    header = convert("", rest, Header)
    holders = {"": _table("inputs", content.get("inputs", {}))}
    sectors = {}
    for sector, table in _table("sectors", content.get("sectors", {})).items():
        if not re.fullmatch(r"\w[\w -]{0,79}", sector):
            raise BadKey(f"sectors.{sector}", "a sector's name takes letters, digits and hyphens")
        holders[sector] = dict(_table(f"sectors.{sector}", table))
        sectors[sector] = str(holders[sector].pop("title", sector))
    if not sectors:
        raise BadKey("sectors", "a method needs at least one, such as [sectors.water]")
    rules = {
        (sector, key): _rule(_key((sector, key)), value)
        for sector, holder in holders.items()
        for key, value in holder.items()
    }
    for index, applied in enumerate(header.applied):
        for sector in applied.sector, applied.takes:
            if sector not in sectors:
                raise BadKey(
                    f"applied[{index}]", f'no sector "{sector}". {nearest(sector, sectors)}'
                )
    if header.bank_margin and not (
        header.bank_margin.value_pct.is_finite() and 0 <= header.bank_margin.value_pct < 50
    ):
        raise BadKey("bank_margin.value_pct", "must be from 0 to below 50")
    return Method(name, file, header, sectors, rules, content)


def _check_inputs(method: Method) -> None:
    """Every value is in range, and every name leads somewhere, but not in a circle."""
    for slot, rule in method.rules.items():
        if slot[1] in RESULTS:
            raise BadKey(_key(slot), "is a result, which the formula gives")
        constant = [rule.value] if isinstance(rule, Constant) else []
        for value in rule.terms() if isinstance(rule, Range) else constant:
            if isinstance(value, int | Decimal) and (why := out_of_range(slot[1], Decimal(value))):
                raise BadKey(_key(slot), why)
    in_use = list(uses(method))
    served = {use.slot for use in in_use}
    idle = [Use(slot[0], slot) for slot in method.rules if slot not in served]
    for use in [*in_use, *idle]:
        for reference in method.rules[use.slot].references():
            if follow(method, use, reference) is None:
                names = [".".join(filter(None, slot)) for slot in method.rules if slot != use.slot]
                whose = f" for {use.sector}" if use.sector != use.slot[0] else ""
                raise BadKey(
                    _key(use.slot), f'no input "{reference}"{whose}. {nearest(reference, names)}'
                )
    _check_no_cycle({use: parts(method, use) for use in [*in_use, *idle]})


def _check_no_cycle(graph: dict[Use, list[Use]]) -> None:
    depth: dict[Use, int] = {}
    try:
        for use in graphlib.TopologicalSorter(graph).static_order():
            depth[use] = 1 + max((depth[part] for part in graph.get(use, [])), default=0)
            if depth[use] > DEEPEST:
                raise BadKey(_key(use.slot), f"is made of more than {DEEPEST} levels of inputs")
    except graphlib.CycleError as error:
        cycle = [_key(use.slot) for use in reversed(error.args[1])]
        raise BadKey(cycle[0], f"the inputs form a cycle: {' -> '.join(cycle)}") from None


def _check_complete(method: Method) -> None:
    for sector in method.sectors:
        for name, entry in INPUTS.items():
            if entry.required and not method.slot(sector, name):
                raise BadKey(
                    _key((sector, name)),
                    "is missing; give it there, or under [inputs] for all sectors",
                )
