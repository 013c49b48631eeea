"""Estimate a group's betas from price files, and store their mean as a yearly series."""

import math
import statistics
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from regwacc.arguments import one_of, several, within
from regwacc.errors import InputError, nearest
from regwacc.evidence.betas import Estimate, Prior, asset_beta, estimate
from regwacc.evidence.currencies import Currencies
from regwacc.evidence.stored_betas import MeanBeta, january_after, store_mean
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.progress import Progress, silent
from regwacc.peers.exchange import Exchange, NoRates
from regwacc.peers.regression import INDEX_R_SQUARED, PERIODS, Window
from sources.limits import read_file
from sources.prices.gearing import read_gearing
from sources.prices.reader import read_price_file
from sources.prices.share import Prices
from sources.tables import units
from sources.tables.choices import Choices, option

BETAS = ("equity_beta", "dimson_beta", "vasicek_beta", "blume_beta", "asset_beta")


class BetaStudy(Tabular):
    """The betas of a group of companies, with one row per company.

    A company whose beta cannot be estimated is listed in `failures`, and does not stop the others.
    """

    def __init__(
        self,
        prices: Sequence[Path],
        index: Path,
        window: Window,
        prior: Prior,
        choices: Choices | None = None,
        currencies: Currencies | None = None,
    ) -> None:
        self.window, self.choices = window, choices or Choices()
        self.files: list[tuple[str, bytes]] = []
        self.notes: list[str] = []
        self.failures: list[str] = []
        self.rows: list[dict[str, Any]] = []
        self.shares: list[pd.Series] = []
        self.warnings: list[str] = []
        self.unlevering = ""  # a description of the unlevering, once it is done
        self.stored = ""  # the message from storing the mean, once it is stored
        self.currencies, self.debt_beta = currencies or Currencies(), 0.0
        self.exchanges: list[Exchange | None] = []  # one for each of the shares
        self._names: list[list[str]] = []
        shares, market = self._shares_and_index(prices, index)
        last_day = min(market.last_day(), max(share.last_day() for share in shares or [market]))
        self.index = market.checked_series(window.days(last_day))
        for share in shares:
            self._add(share, market, prior, is_alone=len(shares) == 1)
        if not self.rows:
            raise InputError("\n".join(self.failures) or "There are no prices but the index's.")
        self.last_day = max(row["last_day"] for row in self.rows)
        first_day = min(row["first_day"] for row in self.rows)
        self.frequency = " and ".join(dict.fromkeys(row["frequency"] for row in self.rows))
        self.heading = f"{self.frequency.capitalize()} returns against {self.index.name}"
        self.heading += f", {first_day} to {self.last_day}"
        self.notes.append(
            f"Vasicek's prior is {prior.mean:g}, with a standard deviation of {prior.deviation:g}."
        )
        if unadjusted := [str(s.name) for s in self.shares if not s.attrs["adjusted"]]:
            self.notes.append(
                f"The plain close is used, as there is no adjusted one: {', '.join(unadjusted)}."
            )
        self.notes += self.currencies.notes(market.name, [row["name"] for row in self.rows])
        if len({(row["first_day"], row["last_day"]) for row in self.rows}) > 1:
            self.notes.append("The companies' windows differ; --start and --end fix one for all.")

    def _shares_and_index(self, prices: Sequence[Path], index: Path) -> tuple[list[Prices], Prices]:
        shares = [share for path in dict.fromkeys(prices) for share in self._read(path)]
        columns = [s for s in shares if str(index).lower() in s.names() and not index.exists()]
        market, *more = columns or self._read(index)
        if more:
            raise InputError(
                f"{index.name}: it has {len(more) + 1} columns of prices, and an index is one. "
                f"Say which with {option('close')}."
            )
        names = [share.name.lower() for share in shares]
        if duplicates := [name for name in names if names.count(name) > 1]:
            raise InputError(
                f'Two companies are both named "{duplicates[0]}". Rename a file or a column.'
            )
        known = [name for share in (*shares, market) for name in share.names()]
        for name in sorted(self.currencies.given.keys() - {"", *known}):
            raise InputError(f'--currency: there is no company "{name}". {nearest(name, known)}')
        return [share for share in shares if share is not market], market

    def _add(self, share: Prices, market: Prices, prior: Prior, is_alone: bool) -> None:
        """Estimate one company's beta, and add its row or its failure."""
        days = self.window.days(min(share.last_day(), market.last_day()))
        closes = share.checked_series(days)
        try:
            exchange = self.currencies.exchange(share, market, days)
            fit = self._estimate(closes, prior, exchange)
        except InputError as error:
            self.failures += {str(error)} - set(self.failures)
            return
        if fit.r_squared > INDEX_R_SQUARED and not is_alone:
            self.notes.append(f"{share.name} is the index itself, and is left out.")
            return
        self.shares.append(closes)
        self.exchanges.append(exchange)
        self._names.append(share.names())
        self.rows.append(fit.record())
        self.warnings += [warning for warning in fit.warnings if warning not in self.warnings]

    def _estimate(self, closes: pd.Series, prior: Prior, exchange: Exchange | None) -> Estimate:
        try:
            return estimate(closes, self.index, self.window, prior, exchange)
        except NoRates as error:
            raise InputError(f"{error} --no-convert gives the beta in local currencies.") from None

    def _read(self, path: Path) -> list[Prices]:
        self.files.append((path.name, read_file(path)))
        parsed = read_price_file(*self.files[-1], self.choices, window=self.window.days)
        self.notes += parsed.notes
        self.warnings += parsed.warnings
        return parsed.shares

    def unlever(
        self, gearing: dict[str, float], tax: dict[str, float], table: Path | None, debt_beta: float
    ) -> None:
        """Add each company's gearing, tax rate and asset beta to its row.

        `gearing` and `tax` are in per cent by lower-case company name, with the empty name for all
        companies. A company's own value overrides that for all, and both override the file `table`.
        """
        names, self.debt_beta = self._names, debt_beta
        known = [name for aliases in names for name in aliases]
        for name in sorted({*gearing, *tax} - {"", *known}):
            if not self.failures:
                raise InputError(f'There is no company "{name}". {nearest(name, known)}')
        listed = self._read_companies(table) if table else {}
        for row, aliases in zip(self.rows, names, strict=True):
            for column, given in ("gearing_pct", gearing), ("tax_pct", tax):
                candidates = [given[name] for name in (*aliases, "") if name in given]
                candidates += [listed[name, column] for name in aliases if (name, column) in listed]
                if not candidates:
                    what = column.removesuffix("_pct")
                    raise InputError(
                        f"Unlevering needs {row['name']}'s {what}: give --{what}, if only as 0."
                    )
                row[column] = candidates[0]
            row["asset_beta"] = asset_beta(
                row["equity_beta"], row["gearing_pct"], row["tax_pct"], debt_beta
            )
        self.notes.append(
            f"The asset beta is the plain equity beta unlevered, with a debt beta of {debt_beta:g}."
        )
        self.unlevering = ", ".join(
            f"{r['name']} (gearing {r['gearing_pct']:g}, tax {r['tax_pct']:g})" for r in self.rows
        )
        self.unlevering += f"; debt beta {debt_beta:g}"

    def _read_companies(self, table: Path) -> dict[tuple[str, str], float]:
        """Read a table of gearing and tax rates, keyed by lower-case company name and column."""
        self.files.append((table.name, read_file(table)))
        frame = read_gearing(*self.files[-1], self.choices)
        self.notes += frame.attrs["notes"]
        return {
            (row["name"].lower(), column): row[column]
            for row in frame.to_dict("records")
            for column in ("gearing_pct", "tax_pct")
            if not math.isnan(row[column])
        }

    def records(self) -> Records:
        return self.rows

    def about(self) -> dict[str, Any]:
        return {
            "index": self.index.name,
            "frequency": self.frequency,
            "group": self.group(),
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def group(self) -> dict[str, dict[str, float]]:
        """Return the mean and the median of each kind of beta across the companies."""
        columns = {name: [row[name] for row in self.rows] for name in BETAS if name in self.rows[0]}
        return {
            "mean": {name: statistics.fmean(values) for name, values in columns.items()},
            "median": {name: statistics.median(values) for name, values in columns.items()},
        }

    def store(self, series: str, progress: Progress = silent) -> str:
        """Store the mean asset beta as a user's own figure, and return a message about it.

        The price files are archived, and the figure's source names them.
        """
        if not self.unlevering:
            raise InputError("A method needs an asset beta, so --store needs --gearing and --tax.")
        beta = MeanBeta(
            self.group()["mean"]["asset_beta"],
            january_after(self.last_day, self.window.end),
            statistics.fmean(row["tax_pct"] for row in self.rows),
            self.debt_beta,
            f"Mean asset beta of {self.unlevering}. {self.heading}",
            self.warnings,
            self.files,
        )
        return store_mean(beta, series, progress)


def estimate_betas(
    prices: Sequence[str | Path],
    index: str | Path,
    *,
    frequency: str = "weekly",
    years: float = 5,
    start: date | None = None,
    end: date | None = None,
    gearing_pct: float | Mapping[str, float] | None = None,
    tax_pct: float | Mapping[str, float] | None = None,
    companies: str | Path | None = None,
    debt_beta: float = 0,
    prior: tuple[float, float] = (1, 0.5),
    store: str | None = None,
    columns: Sequence[tuple[str, str]] = (),
    currency: str | Mapping[str, str] | None = None,
    convert: bool = True,
    progress: Progress = silent,
) -> BetaStudy:
    """Estimate each company's beta by ordinary least squares on a market index.

    Args:
        prices: The paths of price files, with one file, sheet or column per company, or one row per
            company and day.
        index: The path of the index's price file, or the name of its column in `prices`.
        frequency: The frequency of the returns: `daily`, `weekly` (the default) or `monthly`.
        years: The length of the window in years. The default is 5.
        start: The window's first day, which overrides `years`.
        end: The window's last day. By default, the last day common to the share and the index.
        gearing_pct: D/(D+E) in per cent, for unlevering: one value for all companies, or a mapping
            by company name in which the empty name stands for all.
        tax_pct: The tax rate in per cent, in the same form. Unlevering needs both.
        companies: The path of a table of `name`, `gearing_pct` and `tax_pct`. The two arguments
            above override it.
        debt_beta: The debt beta used in unlevering. The default is 0.
        prior: The mean and standard deviation of Vasicek's prior. The default is 1 and 0.5.
        store: The name of a series in which to store the mean asset beta, as the figure for the
            January after the window. By default nothing is stored.
        columns: Pairs of a column's standard name and its heading in the file (or its position,
            such as `#3`), for headings that are not recognised.
        currency: The currency of prices whose file does not state it: one code for all, or a
            mapping by company or index in which the empty name stands for all.
        convert: Whether to convert a share to its index's currency, at the ECB's loaded rates. By
            default it is converted, and it fails if the rates are not loaded.
        progress: A function called with each progress message. By default nothing is reported.

    Returns:
        A table with one row per company. Its `failures` explains any companies that could not be
        estimated.

    Raises:
        InputError: If an argument is invalid, no company can be estimated, unlevering is missing a
            gearing or tax rate, or `store` is given without unlevering, while a company fails, or
            with prices that end in another year than `end`.
        sources.errors.BadInput: If a file cannot be read.
    """
    one_of("frequency", frequency, PERIODS)
    within("years", years, 0.1, 100)
    within("debt_beta", debt_beta, 0, 2)
    for number in prior:
        within("prior", number, 0, 5)
    gearing, tax = _by_company("gearing_pct", gearing_pct), _by_company("tax_pct", tax_pct)
    window, choices = Window(frequency, years, start, end), Choices(columns)
    paths, currencies = list(map(Path, several(prices))), Currencies(currency, convert)
    study = BetaStudy(paths, Path(index), window, Prior(*prior), choices, currencies)
    if gearing or tax or companies or debt_beta:
        study.unlever(gearing, tax, Path(companies) if companies else None, debt_beta)
    choices.check_all_used()
    if store and study.failures:
        raise InputError(f"Nothing is stored while a company fails. {' '.join(study.failures)}")
    if store:
        study.stored = study.store(store, progress)
    return study


def _by_company(name: str, given: float | Mapping[str, float] | None) -> dict[str, float]:
    if given is None:
        return {}
    figures = given if isinstance(given, Mapping) else {"": given}
    for value in figures.values():
        if doubt := units.doubt(name, value):
            raise InputError(f"--{name.removesuffix('_pct')}: {doubt.about(value)}.")
        if not 0 <= value < 100:
            raise InputError(
                f"--{name.removesuffix('_pct')}: {value:g} is not from 0 to below 100."
            )
    return {company.strip().lower(): value for company, value in figures.items()}
