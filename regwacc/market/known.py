"""The market data known at a point in time: the warehouse's data over the bundled figures."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from regwacc.figures.figure import Figure, Origin
from regwacc.figures.formulas import unlever
from regwacc.figures.notes import Kind, Note
from regwacc.figures.periods import Period
from regwacc.figures.wording import CountryCode, Phrase, PublishedName, SeriesName, observed
from regwacc.market.slips import slip
from sources.catalogue.names import publisher_of
from sources.tables import units
from warehouse import bundled, sets
from warehouse.adoption import has_unread_loads, lags_behind
from warehouse.archive.entries import Entry, Version
from warehouse.database import Connection, reading
from warehouse.home import now
from warehouse.layouts import RATE_MEASURES
from warehouse.version_log import VersionLog

Periods = dict[str, Figure]  # by Period

TRACE = "origin, sha256, fetched_at"
OBSERVATION = "period, frequency, value, source"
OWN = "own figure"
INDUSTRY_COLUMNS = ("levered_beta", "debt_to_equity", "unlevering_tax_pct", "cash_corrected_beta")


def _exact(value: float) -> Decimal:
    """Return the decimal that the publisher wrote, which is the shortest that gives this float."""
    return Decimal(repr(value))


class Market:
    """The market data, read on demand and cached so that each observation is a single figure.

    Without a connection it holds only the bundled figures.
    """

    def __init__(
        self,
        connection: Connection | None = None,
        as_of: datetime | None = None,
        today: date | None = None,
        entry: int | None = None,
    ) -> None:
        """Open the data as they were at the time `as_of`, or after the journal's `entry`."""
        self.connection, self.as_of, self.entry = connection, as_of, entry or 0
        if connection and entry is None:
            moment = str(as_of or "infinity")
            self.entry = connection.execute("SELECT last_entry(?)", [moment]).fetchall()[0][0] or 0
        self._earlier: dict[int, Market] = {}
        self.today = today or min(as_of or datetime.max, now()).date()
        self.series_read: dict[str, None] = {}  # the publishers' series that had values
        self.cache: dict[Hashable, Any] = {}  # for what other modules work out from these data
        self._rows: dict[tuple[Any, ...], list[tuple[Any, ...]]] = {}
        self._series: dict[tuple[str, ...], Periods] = {}
        self._grouped: dict[tuple[str, str], dict[str, list[list[Any]]]] = {}
        self._industries: dict[tuple[str, str], dict[str, dict[str, Figure]]] = {}
        self._bundled: dict[str, Periods] = defaultdict(dict)
        self._ratings: dict[str, dict[str, tuple[str, Origin]]] = defaultdict(dict)
        self._warnings = self._load_warnings()
        self.lags_behind = False  # whether the warehouse is behind the archive
        self.has_unread_loads = False
        for series, period, value, rating, known_from, citation in bundled.figures():
            if as_of is None or known_from <= as_of.date():
                if value is not None:
                    name, origin = SeriesName.of(series), Origin("bundled", citation)
                    self._bundled[series][period] = self._leaf(value, name, period, origin)
                if rating:
                    self._ratings[period][series[-2:].upper()] = rating, Origin("bundled", citation)

    @cached_property
    def _set_entries(self) -> list[Entry]:
        return sets.entries(self.connection, self.lags_behind)

    @cached_property
    def version_log(self) -> VersionLog:
        """Every stored version and approval, whatever the market's time."""
        return VersionLog(self._set_entries)

    @cached_property
    def version_log_then(self) -> VersionLog:
        """The versions that had been stored and approved by the market's time."""
        if self.as_of is None:
            return self.version_log
        return VersionLog(
            entry
            for entry in self._set_entries
            if entry.number <= self.entry or getattr(entry, "stored_at", entry.at) <= self.as_of
        )

    def data_of(self, version: Version | None) -> "Market":
        """Return the market that a stored version was derived from, or this one for None."""
        if version is None:
            return self
        if version.number not in self._earlier:
            then = Market(self.connection, version.stored_at, entry=version.data_entry)
            then.lags_behind = self.lags_behind
            then.version_log, then.version_log_then = self.version_log, self.version_log_then
            self._earlier[version.number] = then
        self._earlier[version.number].connection = self.connection
        return self._earlier[version.number]

    def _load_warnings(self) -> dict[tuple[str, datetime | None], list[str]]:
        """Return the loads' warnings, keyed by the file's hash and time of arrival."""
        if self.connection is None:
            return {}
        rows = self.connection.execute(
            "SELECT sha256, fetched_at, list(warning ORDER BY entry, warning) "
            "FROM load_warnings JOIN loads USING (load_id) "
            "WHERE entry <= ? GROUP BY ALL",
            [self.entry],
        ).fetchall()
        return {(sha256, time): list(dict.fromkeys(messages)) for sha256, time, messages in rows}

    def warnings_on(self, origin: Origin) -> list[Note]:
        """Return the warnings from a file's load, which apply wherever its values are used."""
        messages = self._warnings.get((origin.sha256, origin.fetched_at), [])
        return [Kind.ON_A_FILE.note(message=text) for text in messages]

    def warnings(self) -> list[Note]:
        """Return the warnings about the state of the home folder."""
        kinds = {
            Kind.BEHIND_THE_ARCHIVE: self.lags_behind,
            Kind.UNREAD_LOADS: self.has_unread_loads,
        }
        return [kind.note() for kind, applies in kinds.items() if applies]

    def _leaf(self, value: Decimal, series: str, period: str, origin: Origin) -> Figure:
        notes = self.warnings_on(origin) if self._warnings else []
        is_damodarans = origin.publisher == "Damodaran"  # his parser has checked the unit
        if origin.file and not is_damodarans and (doubt := units.doubt(series, value, period)):
            which = Phrase("{value} for {label}", value=value, label=observed(series, period))
            if doubt.looks_like == units.WRONG_SIGN:
                notes.append(Kind.NEGATIVE_BETA.note(which))
            else:
                notes.append(Kind.OBSERVATION_IN_DOUBT.note(which, like=doubt.looks_like))
        elif origin.publisher == OWN and (note := slip(series, period, value)):
            notes.append(note)
        label = observed(series, period)
        return Figure(value, label, origin=origin, notes=notes, series=series, period=period)

    def _query(
        self, columns: str, kind: str, where: str = "true", *values: str
    ) -> list[tuple[Any, ...]]:
        key = (columns, kind, where, *values)
        if self.connection and key not in self._rows:
            sql = f"SELECT {columns}, {TRACE} FROM {kind}_at_entry(?) WHERE {where} ORDER BY ALL"
            self._rows[key] = self.connection.execute(sql, [self.entry, *values]).fetchall()
        return self._rows.get(key, [])

    @cached_property
    def _own_names(self) -> set[str]:
        """The series that the user has ever loaded, so that no other is looked for."""
        names = "SELECT DISTINCT series FROM observation_revisions WHERE publisher = 'own'"
        return (
            {name for (name,) in self.connection.execute(names).fetchall()}
            if self.connection
            else set()
        )

    def read_own(self, names: Sequence[str]) -> None:
        """Read several own series in one query, which is quicker than one for each."""
        self._read("own", [name for name in names if name in self._own_names])

    def _read(self, publisher: str, names: Sequence[str]) -> None:
        if unread := [name for name in names if (publisher, name) not in self._rows]:
            where = f"publisher = ? AND series IN ({', '.join('?' * len(unread))})"
            rows = self._query(f"series, {OBSERVATION}", "observations", where, publisher, *unread)
            self._rows.update({(publisher, name): [] for name in unread})
            for row in rows:
                self._rows[publisher, row[0]].append(row[1:])

    def _observations(
        self, publisher: str, name: str
    ) -> Iterator[tuple[str, str, Decimal, Origin]]:
        """Yield the period, frequency, value and origin of each observation of one series."""
        if publisher == "own" and name not in self._own_names:
            return
        self._read(publisher, [name])
        rows = self._rows[publisher, name]
        if rows and publisher != "own":
            self.series_read[name] = None
        title = OWN if publisher == "own" else publisher.upper()
        for period, frequency, value, *trace in rows:
            yield period, frequency, _exact(value), Origin(title, *trace)

    def series(self, name: str) -> Periods:
        """Return all of a publisher's series or of the user's own, whatever its frequency."""
        if (key := ("series", name)) not in self._series:
            publisher = publisher_of(name)
            label = PublishedName(name) if publisher else SeriesName.of(name)
            figures = {} if publisher else dict(self.bundled(name))
            for text, frequency, value, origin in self._observations(publisher or "own", name):
                figures.pop(text, None)
                period = Period(text[:4] if frequency == "yearly" else text)
                figures[period] = Figure(
                    value, observed(label, period), origin=origin, notes=self.warnings_on(origin),
                    series=label, period=period,
                )  # fmt: skip
            self._series[key] = {Period(period): figure for period, figure in figures.items()}
        return self._series[key]

    def own_or_bundled(self, series: str) -> Periods:
        """Return a series by month or year, with the user's own figures over the bundled ones."""
        if (key := (OWN, series.lower())) not in self._series:
            name = SeriesName.of(series)
            self._series[key] = self.bundled(series) | {
                period: self._leaf(value, name, period, origin)
                for period, frequency, value, origin in self._observations("own", series.lower())
                if frequency in ("monthly", "yearly")
            }
        return self._series[key]

    stated = own_or_bundled  # its released name

    def bundled(self, series: str) -> Periods:
        return self._bundled.get(series.lower(), {})

    def origins(self) -> list[Origin]:
        """Return the origins of every publisher's series that has been read so far."""
        read = (series for key, series in self._series.items() if key[0] != OWN)
        tops = (figure for series in read for figure in series.values())
        return list(dict.fromkeys(f.origin for top in tops for f in top.walk() if f.origin))

    def stated_names(self) -> list[str]:
        """Return the names of all own and bundled series."""
        return sorted({*self._bundled, *self._own_names})

    def monthly(self, measure: str, code: str, source: str = "ecb") -> Periods:
        """Return a publisher's series: `yield` or `loan` by country, or `euribor` by tenor."""
        if (key := (measure, code, source)) not in self._series:
            self._series[key] = self._months(measure, code, source)
        return self._series[key]

    def months_in(self, year: int, measure: str, code: str) -> Periods:
        """Return one year of the ECB's series, without making figures of the rest."""
        if (key := (measure, code, str(year))) not in self._series:
            self._series[key] = self._months(measure, code, "ecb", f"{year}-")
        return self._series[key]

    def _months(self, measure: str, code: str, source: str, start: str = "") -> Periods:
        """Return the months that begin with `start`, under the name that own figures give them."""
        label = SeriesName(f"{measure}_pct", code if measure == "euribor" else CountryCode(code))
        name = f"{source}.{RATE_MEASURES.get(measure)}.{code}".lower()
        return {
            month: self._leaf(rate, label, month, origin)
            for month, _, rate, origin in self._observations(source, name)
            if month.startswith(start)
        }

    def _region(self, region: str) -> list[tuple[Any, ...]]:
        columns = f"industry, strftime(edition, '%Y-%m'), {', '.join(INDUSTRY_COLUMNS)}"
        return self._query(columns, "betas", "lower(region) = lower(?)", region)

    def industry(self, region: str, industry: str) -> dict[str, dict[str, Figure]]:
        """Return Damodaran's figures for an industry, by edition and name."""
        if (key := (region.lower(), industry.lower())) not in self._industries:
            rows = [row for row in self._region(region) if row[0].lower() == key[1]]
            editions = self._industries[key] = {}
            for _, edition, *values, file, sha256, time in rows:
                origin = Origin("Damodaran", "", file, sha256, time)
                editions[edition] = {
                    name: self._leaf(_exact(x), SeriesName(name, region, industry), edition, origin)
                    for name, x in zip(INDUSTRY_COLUMNS, values, strict=True)
                    if x is not None
                }
        return self._industries[key]

    def betas(self, region: str, industry: str, variant: str = "with_tax") -> Periods:
        """Return asset betas by edition, unlevered here from Damodaran's figures."""
        if (key := ("beta", region, industry, variant)) not in self._series:
            kind = "unlevered" if variant == "with_tax" else variant
            series = SeriesName(f"{kind}_beta", region, industry)
            editions = dict(self.own_or_bundled(series))
            for edition, figures in self.industry(region, industry).items():
                if variant != "cash_corrected":
                    tax = figures["unlevering_tax_pct"] if variant == "with_tax" else None
                    beta = unlever(figures["levered_beta"], figures["debt_to_equity"], tax)
                    label = observed(series, edition)
                    editions[edition] = beta.named(label, series=series, period=Period(edition))
                elif "cash_corrected_beta" in figures:
                    editions[edition] = figures["cash_corrected_beta"]
            self._series[key] = editions
        return self._series[key]

    def regions(self) -> list[str]:
        return sorted({row[0] for row in self._query("DISTINCT region", "betas")})

    def industries(self) -> list[str]:
        return sorted({row[0] for row in self._query("DISTINCT industry", "betas")})

    def industries_by_edition(self, region: str) -> dict[str, list[str]]:
        industries = defaultdict(list)
        for name, edition, *_ in self._region(region):
            industries[edition].append(name)
        return dict(industries)

    def country_spreads(self, country: str, column: str) -> Periods:
        """Return one column of Damodaran's country table for a country, by edition."""
        series = SeriesName(column, CountryCode(country))
        return self._editions("country_spreads", column, "country", country, series)

    def corporate_spreads(self, rating: str) -> Periods:
        series = SeriesName("corporate_spread_pct", rating)
        return self._editions("rating_spreads", "spread_pct", "rating", rating, series)

    def mature_premiums(self) -> Periods:
        series = SeriesName("mature_premium_pct")
        return self._editions("mature_premiums", series, "'all'", "all", series)

    def _editions(self, kind: str, column: str, by: str, code: str, series: str) -> Periods:
        if (key := (kind, series)) not in self._series:
            self._series[key] = self.own_or_bundled(series) | {
                edition: self._leaf(_exact(x), series, edition, Origin("Damodaran", "", *trace))
                for edition, x, *trace in self._rows_by(kind, column, by).get(code, ())
                if x is not None
            }
        return self._series[key]

    def _rows_by(self, kind: str, column: str, by: str) -> dict[str, list[list[Any]]]:
        """Read and group a whole column, which is cheaper than a query for each country."""
        if (key := (kind, column)) not in self._grouped:
            groups = self._grouped[key] = defaultdict(list)
            for code, *row in self._query(f"{by}, strftime(edition, '%Y-%m'), {column}", kind):
                groups[code].append(row)
        return self._grouped[key]

    def country_names(self) -> dict[str, dict[str, str]]:
        """Return the names of the countries that Damodaran rates, by edition and code."""
        names: dict[str, dict[str, str]] = defaultdict(dict)
        for code, rows in self._rows_by("country_spreads", "country_name", "country").items():
            for edition, name, *_ in rows:
                names[edition][code] = name
        return dict(names)

    def ratings(self, country: str | None = None) -> dict[str, dict[str, tuple[str, Origin]]]:
        """Return Moody's ratings by edition and country, for one country or for all."""
        editions = {edition: dict(ratings) for edition, ratings in self._ratings.items()}
        for code, rows in self._rows_by("country_spreads", "rating", "country").items():
            for edition, rating, *trace in rows if country in (None, code) else ():
                editions.setdefault(edition, {})[code] = rating, Origin("Damodaran", "", *trace)
        return {edition: rs for edition, rs in editions.items() if not country or country in rs}


def market_of(connection: Connection | None, as_of: datetime | None = None) -> Market:
    """Return the market for a connection, with the state of its home folder filled in."""
    market = Market(connection, as_of)
    market.lags_behind = lags_behind(connection)
    market.has_unread_loads = as_of is None and has_unread_loads(connection)
    return market


@contextmanager
def open_market(as_of: datetime | None = None) -> Iterator[Market]:
    """Open the warehouse read-only, and yield the market as it was known at `as_of` or now."""
    with reading() as connection:
        yield market_of(connection, as_of)


def last_entry() -> int:
    """Return the number of the last journal entry that the warehouse has applied."""
    with reading() as connection:
        return Market(connection).entry
