"""Rules that average the betas or the gearings of a group of companies."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal

import msgspec

from regwacc.figures.figure import Figure, mean, median, missing
from regwacc.figures.formulas import blume, debt_to_equity, unlever, vasicek
from regwacc.figures.notes import Kind
from regwacc.figures.periods import MonthSpan
from regwacc.figures.wording import GroupLabel, PeerLabel, Phrase, counted, listed
from regwacc.method.rules.base import (
    Context,
    MonthOffset,
    Offset,
    SpanRule,
    check_window,
    window_of,
)
from regwacc.peers.accounts import Accounts

MOST_COMPANIES = 250  # a spreadsheet's function takes 255 arguments
Name = Annotated[str, msgspec.Meta(pattern=r"\S", description="must be a name in quotes")]


class Group(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A peer group, as its table in a method's file gives it."""

    companies: Annotated[list[Name], msgspec.Meta(min_length=1, max_length=MOST_COMPANIES)]
    index: Name
    years: tuple[Offset, Offset] | None = None
    months: tuple[MonthOffset, MonthOffset] | None = None
    frequency: Literal["daily", "weekly", "monthly"] = "weekly"

    def __post_init__(self) -> None:
        check_window(self.years, self.months)
        names = self.company_names
        for name in (name for name in names if names.count(name) > 1):
            raise ValueError(f'"{name}" is among the companies twice')
        if self.index_name in names:
            raise ValueError(
                f'"{self.index_name}" is both a company and the index. Take it out of companies, '
                "and give a market index as index"
            )

    @property
    def company_names(self) -> list[str]:
        """The companies, as the warehouse names them."""
        return [name.strip().lower() for name in self.companies]

    @property
    def index_name(self) -> str:
        """The index, as the warehouse names it."""
        return self.index.strip().lower()


class Peers(Group, frozen=True, kw_only=True):
    """A peer group as a rule holds it: with its name, and with how the method relevers."""

    name: str
    with_tax: bool


class PeerRule(SpanRule, frozen=True, kw_only=True):
    """A rule that takes the mean or the median of a figure over a group's companies."""

    group: Peers  # the file gives its name
    average: Literal["mean", "median"] = "mean"

    def span(self, year: int) -> MonthSpan:
        return window_of(year, self.group.years, self.group.months)

    def _averaged(self, name: str, figures: Sequence[Figure]) -> Figure:
        average = mean(figures) if self.average == "mean" else median(figures)
        how = f"The {self.average} over {counted(len(figures), 'company', 'companies')}"
        return average.named(GroupLabel(name, self.group.name, self.average), how=how)


class PeerGearing(PeerRule, frozen=True, kw_only=True):
    """The average of the companies' gearings."""

    def figure(self, context: Context) -> Figure:
        companies = self.group.company_names
        accounts = Accounts(context.market, companies, self.span(context.year))
        return self._averaged("gearing_pct", list(map(accounts.gearing, companies)))

    def words(self, context: Context) -> str:
        return Phrase(
            "The {average} gearing of the group {group}, over each company's dates in {window}",
            average=self.average,
            group=self.group.name,
            window=str(self.span(context.year)),
        )


class PeerBeta(PeerRule, frozen=True, kw_only=True):
    """The average of the companies' asset betas, each unlevered as the method relevers."""

    adjust: Literal["none", "blume", "vasicek"] = "none"

    def references(self) -> list[str]:
        return ["tax_pct"] if self.group.with_tax else []

    def optional_references(self) -> list[str]:
        return ["debt_beta"]

    def figure(self, context: Context) -> Figure:
        from regwacc.peers.equity_betas import EquityBetas  # which imports pandas

        group, window = self.group, self.span(context.year)
        companies = group.company_names
        betas = EquityBetas(context.market, group.index_name, window, group.frequency).of(companies)
        accounts = Accounts(context.market, companies, window)
        unlevered = [
            self._unlevered(company, beta, accounts, context)
            for company, beta in zip(companies, betas, strict=True)
        ]
        by_beta: dict[Decimal | None, list[str]] = {}
        for company, beta in zip(companies, betas, strict=True):
            by_beta.setdefault(beta.value, []).append(company)
        twins = (names for value, names in by_beta.items() if value is not None and names[1:])
        notes = (Kind.SAME_PRICES.note(names=listed(names)) for names in twins)
        return self._averaged("asset_beta", unlevered).noted(*notes)

    def _unlevered(
        self, company: str, beta: Figure, accounts: Accounts, context: Context
    ) -> Figure:
        label, gearing = PeerLabel("asset_beta", company), accounts.gearing(company)
        tax, notes, leverage = None, [], "D/E"
        if self.group.with_tax:
            tax = accounts.tax(company) or context.input("tax_pct")
            notes, leverage = accounts.notes_on_tax(company), "(1 − t) × D/E"
        if gearing.value is not None and gearing.value >= 100:
            return missing(Kind.ALL_DEBT.note(name=company)).named(label)
        debt_beta = context.optional_input("debt_beta")
        with_debt = f"(equity beta + debt beta × {leverage})"
        asset_beta = unlever(self._adjusted(company, beta), debt_to_equity(gearing), tax, debt_beta)
        how = f"Unlevered as {with_debt if debt_beta else 'equity beta'} / (1 + {leverage})"
        return asset_beta.named(label, notes=notes, how=how)

    def _adjusted(self, company: str, beta: Figure) -> Figure:
        label = PeerLabel("adjusted_beta", company)
        if self.adjust == "none" or beta.value is None:
            return beta
        if self.adjust == "blume":
            return blume(beta).named(label, how="Blume's adjustment, (2 × equity beta + 1) / 3")
        (count,) = beta.parents
        assert count.returns, "a slope is of returns"
        error = Figure(
            Decimal(repr(count.returns.fit().standard_error)),
            PeerLabel("standard_error", company),
            op="standard_error",
            parents=[count],
            how="The classical standard error of the slope",
        )
        how = "Vasicek's adjustment, towards a prior of 1 with a standard deviation of 0.5"
        return vasicek(beta, error).named(label, how=how)

    def words(self, context: Context) -> str:
        adjusted = "" if self.adjust == "none" else f", with {self.adjust.title()}'s adjustment"
        return Phrase(
            "The {average} asset beta of the group {group}, from {frequency} returns against "
            "{index} over {window}{adjusted}",
            average=self.average,
            group=self.group.name,
            frequency=self.group.frequency,
            index=self.group.index_name,
            window=str(self.span(context.year)),
            adjusted=adjusted,
        )
