"""Which assets a sector counts, by the rules in sectors.toml."""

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


NAMED = 10  # unknown categories in a note
WORKING_CAPITAL_SHARE = 0.05


@cache
def _rules() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "sectors.toml").read_text("utf-8"))


def families() -> list[str]:
    return list(_rules()["families"])


@dataclass(frozen=True)
class Family:
    name: str
    leaves_out: list[str]
    clause: str = ""
    base: Base = "closing"
    turnover_years: int = 0  # of past revenue behind working capital; 0 for the year's own


def family(sector: str | None) -> Family:
    """Where there is no family, what every sector leaves out is left out."""
    known, name = _rules()["families"], (sector or "").split("-")[0]
    if name in known:
        return Family(name, **known[name])
    return Family(
        "", [c for c in _rules()["reasons"] if all(c in f["leaves_out"] for f in known.values())]
    )


def leave_out(
    register: pd.DataFrame, rules: Family
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The assets that count, those that do not with the reason, and notes."""
    reasons, aliases, written = _rules()["reasons"], _rules()["aliases"], register["category"]
    kinds = written.map({kind: aliases.get(kind, kind) for kind in written.unique()})
    who = f"The {rules.name} sector (clause {rules.clause})" if rules.name else "Every sector"
    out = kinds.isin(rules.leaves_out)
    why = {kind: f"{who} leaves out {reasons[kind]}" for kind in rules.leaves_out}
    left = register.loc[out, ["asset", "cost", "category"]].assign(reason=kinds[out].map(why))
    counted, notes = sorted(set(kinds[~out].unique()) - {"", "land"}), []
    if not rules.name and (depends := [kind for kind in counted if kind in reasons]):
        notes.append(
            f"Counted, though some sectors leave it out: {listed(depends)}. Give the sector."
        )
    if unknown := [kind for kind in counted if kind not in reasons]:
        hints = filter(None, (did_you_mean(kind, reasons) for kind in unknown[:NAMED]))
        names = listed([*unknown[:NAMED], "more"] if len(unknown) > NAMED else unknown)
        notes.append(
            " ".join([f"Counted, as no sector leaves out such a category: {names}.", *hints])
        )
    return register[~out], left, notes


def working_capital(
    years: Sequence[int], revenue: float | Mapping[int, float] | None, rules: Family
) -> tuple[list[float], list[str]]:
    """5 % of the year's revenue; for gas, of the mean of the three years before."""
    if revenue is None:
        return [0.0] * len(years), ["No revenue was given, so there is no working capital."]
    if not isinstance(revenue, Mapping):
        return [WORKING_CAPITAL_SHARE * revenue] * len(years), []
    found, unknown, short = [], [], []
    for year in years:
        window = range(year - rules.turnover_years, year) or [year]
        known = [revenue[past] for past in window if past in revenue]
        found.append(WORKING_CAPITAL_SHARE * sum(known) / len(known) if known else 0.0)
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
    return found, notes
