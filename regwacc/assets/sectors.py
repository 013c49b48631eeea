"""Which assets a sector counts, by the rules in sectors.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from regwacc.errors import did_you_mean
from regwacc.figures.wording import listed
from regwacc.moved import old_names

Base = Literal["opening", "closing", "average"]

__getattr__ = old_names(__name__)

NAMED = 10  # unknown categories in a note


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
