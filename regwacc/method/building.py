"""Construction of a Method from a file's content, before the checks on the method as a whole."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import Any, get_args

import msgspec

from regwacc.errors import nearest
from regwacc.figures.formulas import out_of_range
from regwacc.figures.results import LATER_INPUTS
from regwacc.method.blanks import NO_COUNTRY
from regwacc.method.conversion import BadKey, convert
from regwacc.method.decisions import APPLIED
from regwacc.method.merging import as_table
from regwacc.method.model import Decision, Header, Method, SectorKind, Slot
from regwacc.method.rules import RULES, Constant, Rule
from regwacc.method.rules.peers import PeerBeta, PeerRule
from regwacc.method.rules.series import SeriesRule
from sources.catalogue.names import entry_of, name_of_key, patterns, publisher_of

KINDS = get_args(SectorKind)


def key_of(slot: Slot) -> str:
    return f"sectors.{slot[0]}.{slot[1]}" if slot[0] else f"inputs.{slot[1]}"


def decision_key(decision: Decision) -> str:
    """Name a decision by its years, since its position depends on what the file inherits."""
    return f"decisions[{decision.span}]"


def build(name: str, file: str, content: dict[str, Any]) -> Method:
    rest = {key: value for key, value in content.items() if key not in ("inputs", "sectors")}
    for key in rest:
        if key not in (known := [*Header.__struct_fields__, "extends", "inputs", "sectors"]):
            raise BadKey(key, f"unknown key. {nearest(key, known)}")
    if "open" in rest and "country" in rest:
        raise BadKey("country", "goes under [open] in a method that leaves it open")
    header = convert("", {"country": NO_COUNTRY} | rest if "open" in rest else rest, Header)
    holders = {"": _table("inputs", content.get("inputs", {}))}
    sectors, kinds = {}, {}
    for sector, table in _table("sectors", content.get("sectors", {})).items():
        if not re.fullmatch(r"\w[\w -]{0,79}", sector):
            raise BadKey(f"sectors.{sector}", "a sector's name takes letters, digits and hyphens")
        holders[sector] = dict(_table(f"sectors.{sector}", table))
        sectors[sector] = str(holders[sector].pop("title", sector))
        kinds[sector] = _take_kind(sector, holders[sector], holders[""])
    if not sectors:
        raise BadKey("sectors", "a method needs at least one, such as [sectors.water]")
    rules = {
        (sector, key): _rule(key_of((sector, key)), value, header)
        for sector, holder in holders.items()
        for key, value in holder.items()
    }
    _check_header(header, sectors)
    decided = {decision.years: _decided(decision, header, sectors) for decision in header.decisions}
    helpers = _helpers(header, rules)
    return Method(name, file, header, sectors, rules, content, "", kinds, decided, helpers)


def _table(key: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadKey(key, "must be a table")
    return value


def _take_kind(sector: str, table: dict[str, Any], shared: dict[str, Any]) -> Any:
    """Remove and return the sector's kind.

    A `kind` that is a number, a rule or another input's name is left in place as a helper input.
    """
    kind = table.get("kind")
    if not isinstance(kind, str) or kind in table or kind in shared or "." in kind:
        return "other"
    if kind not in KINDS:
        raise BadKey(f"sectors.{sector}.kind", f'cannot be "{kind}". Known: {", ".join(KINDS)}')
    return table.pop("kind")


def _rule(key: str, value: Any, header: Header) -> Rule:
    if not isinstance(value := as_table(value), dict):
        raise BadKey(key, "must be a number, another input's name, or a table with a rule")
    options = dict(value)
    if "rule" not in options:
        raise BadKey(f"{key}.rule", f"is required. Known: {', '.join(RULES)}")
    if (name := str(options.pop("rule"))) not in RULES:
        raise BadKey(f"{key}.rule", f'unknown rule "{name}". {nearest(name, RULES)}')
    if issubclass(RULES[name], PeerRule) and "group" in options:
        options["group"] = _peers(f"{key}.group", options["group"], header)
    rule = convert(key, options, RULES[name])
    if isinstance(rule, PeerBeta) and key.endswith(".equity_beta"):
        raise BadKey(key, '"peer_beta" gives an asset beta, so give it as asset_beta')
    step = rule.round_to
    if step is not None and not (step.is_finite() and Decimal("1e-10") <= step <= 100):
        raise BadKey(f"{key}.round_to", "must be a step above 0 and up to 100, such as 0.25")
    if isinstance(rule, SeriesRule):
        return msgspec.structs.replace(rule, series=_series(f"{key}.series", rule.series, header))
    if getattr(rule, "series", "") in header.series:
        raise BadKey(
            f"{key}.series", 'a declared series is read by "average", "latest" or "growth"'
        )
    return rule


def _peers(key: str, name: Any, header: Header) -> dict[str, Any]:
    """Return the table of the group that a rule names, in the form of `Peers`."""
    if not isinstance(name, str):
        raise BadKey(key, "must be the name of a table [groups.NAME]")
    if name not in header.groups:
        hint = nearest(name, header.groups) if header.groups else f"Add a table [groups.{name}]"
        raise BadKey(key, f'no group "{name}". {hint}')
    table = msgspec.json.decode(msgspec.json.encode(header.groups[name]))
    given = {field: value for field, value in table.items() if value is not None}
    return given | {"name": name, "with_tax": header.formula.relever == "with_tax"}


def _series(key: str, name: str, header: Header) -> str:
    """Return the name under which the series that a rule names is stored."""
    declared = {own.lower(): series for own, series in header.series.items()}
    name = name.strip().lower()
    if name in declared:
        return name_of_key(declared[name].publisher, declared[name].key)
    if publisher_of(name) and not entry_of(name):
        raise BadKey(
            key,
            f'the catalogue has no series "{name}". {nearest(name, patterns())} Any other series '
            "of the ECB or the OECD is declared by its key, under [series.NAME]",
        )
    return name


def _check_header(header: Header, sectors: dict[str, str]) -> None:
    for index, applied in enumerate(header.applied):
        _check_sectors(f"applied[{index}]", [applied.sector, applied.takes], sectors)
    if header.bank_margin and not (
        header.bank_margin.value_pct.is_finite() and 0 <= header.bank_margin.value_pct < 50
    ):
        raise BadKey("bank_margin.value_pct", "must be from 0 to below 50")
    for earlier, later in pairwise(sorted(header.decisions, key=lambda decision: decision.years)):
        if later.years[0] <= earlier.years[1]:
            raise BadKey(
                f"{decision_key(later)}.years",
                f"they overlap those of the decision for {earlier.span}",
            )
    for name in filter(publisher_of, header.series):
        raise BadKey(f"series.{name}", "a name of your own must not start with a publisher's")
    for key in "period_years", "carry_decisions":
        if getattr(header, key) and not header.decisions:
            raise BadKey(key, "goes with [[decisions]], and the file has none")


def _check_sectors(key: str, named: list[str], sectors: dict[str, str]) -> None:
    for sector in named:
        if sector not in sectors:
            raise BadKey(key, f'no sector "{sector}". {nearest(sector, sectors)}')


def _decided(
    decision: Decision, header: Header, sectors: dict[str, str]
) -> dict[Slot, Rule | None]:
    """Return a decision's rules, which default to its citation and certainty."""
    key = decision_key(decision)
    _check_sectors(f"{key}.only", decision.only, sectors)
    _check_sectors(f"{key}.sectors", list(decision.sectors), sectors)
    for year, rate in decision.applied_in.items():
        if not (year.isdecimal() and decision.covers(int(year))):
            raise BadKey(f"{key}.applied_in.{year}", "is not one of the decision's years")
        if not rate.is_finite() or out_of_range(APPLIED, rate):
            raise BadKey(f"{key}.applied_in.{year}", f"{rate} is not plausible")
    stated: dict[Slot, Rule | None] = {}
    for sector, table in {"": decision.inputs, **decision.sectors}.items():
        for name, value in table.items():
            where = f"{key}.{key_of((sector, name))}"
            if value is False:
                stated[sector, name] = None
                continue
            rule = _rule(where, value, header)
            if name == APPLIED and not isinstance(rule, Constant):
                raise BadKey(where, "must be a number")
            stated[sector, name] = msgspec.structs.replace(
                rule,
                cite=rule.cite or decision.cite,
                certainty=rule.certainty or decision.certainty,
            )
    return stated


def _helpers(header: Header, rules: dict[Slot, Rule]) -> frozenset[str]:
    """Return the names in `LATER_INPUTS` that this file uses as helper inputs.

    Such a name is a helper if other rules are built on it, as it was before it became an input.
    This does not apply to a file that has decisions or names its terms, which cannot be that old.
    """
    has_terms = bool(header.formula.terms) or header.formula.input_terms == "real"
    helpers = set(header.helpers)
    for (_, name), rule in rules.items() if not (has_terms or header.decisions) else ():
        helpers |= {reference.rpartition(".")[2] for reference in rule.references()} - {name}
    if has_terms:
        helpers.discard("inflation_pct")
    return frozenset(helpers & set(LATER_INPUTS))
