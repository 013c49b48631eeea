"""Apply a sector's rules from sectors.toml: which assets count, and its working capital."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from regwacc.errors import did_you_mean
from regwacc.figures.wording import listed, spans

Base = Literal["opening", "closing", "average"]

MAX_LISTED = 10  # the most unknown categories to list in a note
WORKING_CAPITAL_SHARE = 0.05


@cache
def _rules() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "sectors.toml").read_text("utf-8"))


def families() -> list[str]:
    return list(_rules()["families"])


@dataclass(frozen=True)
class Family:
    """The asset rules that a group of related sectors share, such as all the heat sectors."""

    name: str
    leaves_out: list[str]
    clause: str = ""
    base: Base = "closing"
    turnover_years: int = 0  # past years of revenue to average; 0 uses the current year


def family(sector: str | None) -> Family:
    """Return a sector's rules. An unknown sector excludes only what every family excludes."""
    known, name = _rules()["families"], (sector or "").split("-")[0]
    if name in known:
        return Family(name, **known[name])
    return Family(
        "", [c for c in _rules()["reasons"] if all(c in f["leaves_out"] for f in known.values())]
    )


def leave_out(
    register: pd.DataFrame, rules: Family
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """Return the assets that count, the excluded assets with their reasons, and notes."""
    reasons, aliases, categories = _rules()["reasons"], _rules()["aliases"], register["category"]
    kinds = categories.map({kind: aliases.get(kind, kind) for kind in categories.unique()})
    who = f"The {rules.name} sector (clause {rules.clause})" if rules.name else "Every sector"
    out = kinds.isin(rules.leaves_out)
    messages = {kind: f"{who} leaves out {reasons[kind]}" for kind in rules.leaves_out}
    left = register.loc[out, ["asset", "cost", "category"]].assign(reason=kinds[out].map(messages))
    counted, notes = sorted(set(kinds[~out].unique()) - {"", "land"}), []
    if not rules.name and (depends := [kind for kind in counted if kind in reasons]):
        notes.append(
            f"Counted, though some sectors leave it out: {listed(depends)}. Give the sector."
        )
    if unknown := [kind for kind in counted if kind not in reasons]:
        hints = filter(None, (did_you_mean(kind, reasons) for kind in unknown[:MAX_LISTED]))
        names = listed([*unknown[:MAX_LISTED], "more"] if len(unknown) > MAX_LISTED else unknown)
        notes.append(
            " ".join([f"Counted, as no sector leaves out such a category: {names}.", *hints])
        )
    return register[~out], left, notes


def working_capital(
    years: Sequence[int], revenue: float | Mapping[int, float] | None, rules: Family
) -> tuple[list[float], list[str]]:
    """Return each year's working capital, and notes on any missing revenue.

    It is 5 % of the year's revenue or, for gas, of the mean revenue of the three previous years.
    """
    if revenue is None:
        return [0.0] * len(years), ["No revenue was given, so there is no working capital."]
    if not isinstance(revenue, Mapping):
        return [WORKING_CAPITAL_SHARE * revenue] * len(years), []
    amounts, unknown, short = [], [], []
    for year in years:
        window = range(year - rules.turnover_years, year) or [year]
        known = [revenue[past] for past in window if past in revenue]
        amounts.append(WORKING_CAPITAL_SHARE * sum(known) / len(known) if known else 0.0)
        if not known:
            unknown.append(year)
        elif len(known) < len(window):
            short.append(year)
    notes = []
    if unknown:
        notes.append(
            f"No revenue is known for the working capital of {spans(unknown, 2)}; it is 0."
        )
    if short:
        notes.append(
            f"The working capital of {spans(short, 2)} rests on fewer than three years' turnover."
        )
    return amounts, notes
