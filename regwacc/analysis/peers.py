"""Read the peer groups out of a set's tree, as tables of companies and as changes between sets."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from regwacc.figures.figure import Figure, plain
from regwacc.figures.returns import Returns
from regwacc.figures.wording import GroupLabel, InputName, Listing, PeerLabel, Phrase, counted
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row

# In the order of the calculation, with each one's heading and decimal places.
COLUMNS = {
    "returns": ("Returns", 0),
    "equity_beta": ("Equity beta", 3),
    "standard_error": ("Standard error", 3),
    "r_squared": ("R²", 3),
    "adjusted_beta": ("Adjusted beta", 3),
    "gearing_pct": ("Gearing, %", 2),
    "tax_pct": ("Own tax rate, %", 2),
    "asset_beta": ("Asset beta", 3),
}
MOST_NAMED = 6


class Company(NamedTuple):
    """One company's figures, by their names in `COLUMNS`."""

    name: str
    figures: dict[str, Figure]

    @property
    def returns(self) -> Returns | None:
        """The returns behind its beta, if it has one."""
        return self.figures["returns"].returns if "returns" in self.figures else None

    def values(self) -> dict[str, Decimal | None]:
        """Return the figures' values, together with the regression's statistics."""
        values = {name: figure.value for name, figure in self.figures.items()}
        if self.returns:
            fit = self.returns.fit()
            values["standard_error"] = Decimal(repr(fit.standard_error))
            values["r_squared"] = Decimal(repr(fit.r_squared))
        return values


@dataclass
class PeerTable:
    """A group's companies, and the average of their asset betas or of their gearings."""

    label: GroupLabel
    average: Figure
    input: Figure  # the method's figure that its rule gives
    companies: list[Company]

    def columns(self) -> list[str]:
        """Return the names of the figures that any company has."""
        names = {name for company in self.companies for name in company.figures}
        names |= {"standard_error", "r_squared"} if "returns" in names else set()
        return [name for name in COLUMNS if name in names]


def peer_tables(result: ParameterSet) -> list[PeerTable]:
    """Return a table for each use of a group, but for gearings that a table of betas shows too."""
    tables = [table for figure in result.input_figures() for table in _tables_of(figure)]
    of_betas = [table for table in tables if table.label.name == "asset_beta"]
    shown = {c.figures.get("gearing_pct") for table in of_betas for c in table.companies}
    return of_betas + [
        table
        for table in tables
        if table not in of_betas and not shown.issuperset(table.average.named_parents())
    ]


def _tables_of(figure: Figure) -> Iterator[PeerTable]:
    for average in figure.named_parents():
        if isinstance(average.label, GroupLabel):
            companies = list(map(_company, average.named_parents()))
            yield PeerTable(average.label, average, figure, companies)


def _company(top: Figure) -> Company:
    assert isinstance(top.label, PeerLabel), "a group's average is of its companies' figures"
    figures, waiting = {}, [top]
    while waiting:
        if isinstance((figure := waiting.pop()).label, PeerLabel):
            figures[figure.label.name] = figure
            waiting += figure.named_parents()
    return Company(top.label.subject, figures)


class PeerMove(NamedTuple):
    """The change in one company's figure between two sets. It is None outside the group."""

    input: str
    group: str
    company: str
    before: Decimal | None
    after: Decimal | None
    effect: Decimal | None  # on the group's mean; a median cannot be shared out

    def describe(self) -> str:
        """Say how the company's figure changed."""
        places = 4 if self.input == "asset_beta" else 2
        before, after = plain(self.before, places), plain(self.after, places)
        if self.before is None or self.after is None:
            how = f"joined at {after}" if self.before is None else f"left at {before}"
        else:
            how = f"from {before} to {after}"
        share = "" if self.effect is None else f" ({self.effect:+.{places}f})"
        return f"{self.company} {how}{share}"


def peer_moves(before: Row, after: Row) -> list[PeerMove]:
    """Return the companies behind a change in a row's group averages, the largest move first."""
    old, new = _tables_by_name(before), _tables_by_name(after)
    return [move for key in new if key in old for move in _moves(old[key], new[key])]


def _tables_by_name(row: Row) -> dict[tuple[str, str], PeerTable]:
    """Return a row's tables by the input or helper that they give, and by what they average."""
    figures = (figure for figure in row.figures["wacc_pct"].walk() if figure.rule)
    tables = (table for figure in figures for table in _tables_of(figure))
    return {(getattr(t.input.label, "name", ""), t.label.name): t for t in tables}


def _moves(before: PeerTable, after: PeerTable) -> list[PeerMove]:
    """Share the change in a mean exactly.

    A company that joins or leaves counts by how far it is from the old mean of those that stay.
    """
    name = after.label.name
    if None in (averages := {before.average.value, after.average.value}) or len(averages) == 1:
        return []
    old, new = (
        {c.name: c.figures[name].value or Decimal(0) for c in t.companies} for t in (before, after)
    )
    staying = [old[company] for company in old if company in new] or list(old.values())
    centre = sum(staying, Decimal(0)) / len(staying)
    effects = {company: (centre - value) / len(old) for company, value in old.items()}
    effects |= {company: (x - old.get(company, centre)) / len(new) for company, x in new.items()}
    are_means = before.label.average == after.label.average == "mean"
    return [
        PeerMove(
            name, after.label.subject, company, old.get(company), new.get(company),
            effects[company] if are_means else None,
        )
        for company in sorted(effects, key=lambda company: -abs(effects[company]))
        if old.get(company) != new.get(company)
    ]  # fmt: skip


def describe_peer_moves(moves: list[PeerMove]) -> Iterator[str]:
    """Yield a sentence for each group's figure, which names the companies that moved it most."""
    for name, group in dict.fromkeys((move.input, move.group) for move in moves):
        own = [move for move in moves if (move.input, move.group) == (name, group)]
        named = [move.describe() for move in own[:MOST_NAMED]]
        if rest := own[MOST_NAMED:]:
            named.append(counted(len(rest), "more company", "more companies"))
        brackets = "" if own[0].effect is None else " In brackets is each one's effect on the mean."
        yield Phrase(
            "The {name} of the group {group} moved with {companies}.{brackets}",
            name=InputName(name),
            group=group,
            companies=Listing(named),
            brackets=brackets,
        )
