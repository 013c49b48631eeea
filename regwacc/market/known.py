"""What was known at a moment, as figures: the warehouse's data over the bundled figures."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from regwacc.figures.figure import Figure, Origin
from regwacc.figures.formulas import unlever
from regwacc.figures.notes import Kind, Note
from regwacc.figures.periods import Period
from regwacc.figures.wording import CountryCode, Phrase, SeriesName, observed
from regwacc.market.slips import slip
from sources.tables import units
from warehouse import bundled
from warehouse.adoption import has_unread_loads, lags_behind
from warehouse.database import Connection, reading
from warehouse.home import now

Periods = dict[str, Figure]  # by Period: a month, or a year for a yearly average

TRACE = "origin, sha256, fetched_at"
RATE = "measure, code, source, strftime(month, '%Y-%m'), rate_pct"
OWN = "own figure"
OF_AN_INDUSTRY = ("levered_beta", "debt_to_equity", "unlevering_tax_pct", "cash_corrected_beta")


def _exact(value: float) -> Decimal:
    """The decimal that the publisher wrote: the shortest that gives this float."""
    return Decimal(repr(value))


class Market:
    """Reads on demand and remembers, so that an observation is one figure wherever it is used.

    Without a connection it holds the bundled figures alone.
    """

    def __init__(
        self,
        connection: Connection | None = None,
        as_of: datetime | None = None,
        today: date | None = None,
    ) -> None:
        self.connection, self.as_of = connection, as_of
        self.today = today or min(as_of or datetime.max, now()).date()
        self._rows: dict[tuple[Any, ...], list[tuple[Any, ...]]] = {}
        self._series: dict[tuple[str, ...], Periods] = {}
        self._grouped: dict[tuple[str, str], dict[str, list[list[Any]]]] = {}
        self._industries: dict[tuple[str, str], dict[str, dict[str, Figure]]] = {}
        self._own_or_bundled: dict[str, Periods] = defaultdict(dict)
        self._ratings: dict[str, dict[str, tuple[str, Origin]]] = defaultdict(dict)
        self._warnings = self._load_warnings()
        self.lags_behind = False  # the archive
        self.has_unread_loads = False
        for series, period, value, rating, known_from, citation in bundled.figures():
            if as_of is None or known_from <= as_of.date():
                self._add(series, period, value, Origin("bundled", citation))
                if rating:
                    self._ratings[period][series[-2:].upper()] = rating, Origin("bundled", citation)
        self._bundled = {series: dict(periods) for series, periods in self._own_or_bundled.items()}
        for series, period, own, source, *trace in self._query(
            "series, period, value, source", "figures"
        ):
            self._add(series, period, _exact(own), Origin(OWN, source, *trace))

    def _load_warnings(self) -> dict[tuple[str, datetime | None], list[str]]:
        """By a file's hash and the time of its arrival."""
        if self.connection is None:
            return {}
        rows = self.connection.execute(
            "SELECT sha256, fetched_at, list(warning ORDER BY entry, warning) "
            "FROM load_warnings JOIN loads USING (load_id) "
            "WHERE entry <= last_entry(?) GROUP BY ALL",
            [str(self.as_of or "infinity")],
        ).fetchall()
        return {(sha256, time): list(dict.fromkeys(said)) for sha256, time, said in rows}

    def warnings_on(self, origin: Origin) -> list[Note]:
        """What was said of a file when it was loaded, and holds wherever it is used."""
        said = self._warnings.get((origin.sha256, origin.fetched_at), [])
        return [Kind.ON_A_FILE.note(said=text) for text in said]

    def warnings(self) -> list[Note]:
        """On the state of the home folder."""
        kinds = {
            Kind.BEHIND_THE_ARCHIVE: self.lags_behind,
            Kind.UNREAD_LOADS: self.has_unread_loads,
        }
        return [kind.note() for kind, holds in kinds.items() if holds]

    def _leaf(self, value: Decimal, series: str, period: str, origin: Origin) -> Figure:
        notes = self.warnings_on(origin) if self._warnings else []
        is_damodarans = origin.publisher == "Damodaran"  # whose reader establishes the unit
        if origin.file and not is_damodarans and (doubt := units.doubt(series, value, period)):
            which = Phrase("{value} for {label}", value=value, label=observed(series, period))
            notes.append(Kind.OBSERVATION_IN_DOUBT.note(which, like=doubt.looks_like))
        elif origin.publisher == OWN and (note := slip(series, period, value)):
            notes.append(note)
        label = observed(series, period)
        return Figure(value, label, origin=origin, notes=notes, series=series, period=period)

    def _add(self, series: str, period: str, value: Decimal | None, origin: Origin) -> None:
        if value is not None:
            self._own_or_bundled[series][period] = self._leaf(
                value, SeriesName.of(series), period, origin
            )

    def _query(
        self, columns: str, kind: str, where: str = "true", *values: str
    ) -> list[tuple[Any, ...]]:
        key = (columns, kind, where, *values)
        if self.connection and key not in self._rows:
            sql = f"SELECT {columns}, {TRACE} FROM {kind}_as_of(?) WHERE {where} ORDER BY ALL"
            moment = str(self.as_of or "infinity")
            self._rows[key] = self.connection.execute(sql, [moment, *values]).fetchall()
        return self._rows.get(key, [])

    def own_or_bundled(self, series: str) -> Periods:
        """The user's own figures over the bundled ones."""
        return self._own_or_bundled.get(series.lower(), {})

    stated = own_or_bundled  # its released name

    def bundled(self, series: str) -> Periods:
        return self._bundled.get(series.lower(), {})

    def origins(self) -> list[Origin]:
        """Of every publisher's series that has been read so far."""
        tops = (figure for series in self._series.values() for figure in series.values())
        return list(dict.fromkeys(f.origin for top in tops for f in top.walk() if f.origin))

    def stated_names(self) -> list[str]:
        return sorted(self._own_or_bundled)

    def monthly(self, measure: str, code: str, source: str = "ecb") -> Periods:
        """A publisher's series: `yield` or `loan` by country, `euribor` by tenor."""
        if (key := (measure, code, source)) not in self._series:
            rows = self._query(RATE, "rates", "measure = ? AND code = ?", measure, code)
            self._series[key] = self._rates(rows, *key)
        return self._series[key]

    def months_in(self, year: int, measure: str, code: str) -> Periods:
        """One year of the ECB's series, for a reader who needs no more of it."""
        if (key := (measure, code, str(year))) not in self._series:
            # Every series at once, as a query costs more than a year's rows do.
            months = f"month BETWEEN '{year:04d}-01-01' AND '{year:04d}-12-31'"
            rows = self._query(RATE, "rates", f"source = 'ecb' AND {months}")
            self._series[key] = self._rates(rows, measure, code, "ecb")
        return self._series[key]

    def _rates(self, rows: list[tuple[Any, ...]], measure: str, code: str, source: str) -> Periods:
        series = SeriesName(f"{measure}_pct", code if measure == "euribor" else CountryCode(code))
        own = (row[3:] for row in rows if row[:3] == (measure, code, source))
        return {
            month: self._leaf(_exact(rate), series, month, Origin(source.upper(), "", *trace))
            for month, rate, *trace in own
        }

    def _region(self, region: str) -> list[tuple[Any, ...]]:
        columns = f"industry, strftime(edition, '%Y-%m'), {', '.join(OF_AN_INDUSTRY)}"
        return self._query(columns, "betas", "lower(region) = lower(?)", region)

    def industry(self, region: str, industry: str) -> dict[str, dict[str, Figure]]:
        """Damodaran's figures for it, by edition and name."""
        if (key := (region.lower(), industry.lower())) not in self._industries:
            rows = [row for row in self._region(region) if row[0].lower() == key[1]]
            found = self._industries[key] = {}
            for _, edition, *values, file, sha256, time in rows:
                origin = Origin("Damodaran", "", file, sha256, time)
                found[edition] = {
                    name: self._leaf(_exact(x), SeriesName(name, region, industry), edition, origin)
                    for name, x in zip(OF_AN_INDUSTRY, values, strict=True)
                    if x is not None
                }
        return self._industries[key]

    def betas(self, region: str, industry: str, variant: str = "with_tax") -> Periods:
        """Damodaran's asset betas by edition, unlevered by us."""
        if (key := ("beta", region, industry, variant)) not in self._series:
            kind = "unlevered" if variant == "with_tax" else variant
            series = SeriesName(f"{kind}_beta", region, industry)
            found = dict(self.own_or_bundled(series))
            for edition, his in self.industry(region, industry).items():
                if variant != "cash_corrected":
                    tax = his["unlevering_tax_pct"] if variant == "with_tax" else None
                    beta = unlever(his["levered_beta"], his["debt_to_equity"], tax)
                    label = observed(series, edition)
                    found[edition] = beta.named(label, series=series, period=Period(edition))
                elif "cash_corrected_beta" in his:
                    found[edition] = his["cash_corrected_beta"]
            self._series[key] = found
        return self._series[key]

    def regions(self) -> list[str]:
        return sorted({row[0] for row in self._query("DISTINCT region", "betas")})

    def industries(self) -> list[str]:
        return sorted({row[0] for row in self._query("DISTINCT industry", "betas")})

    def industries_by_edition(self, region: str) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name, edition, *_ in self._region(region):
            found[edition].append(name)
        return dict(found)

    def country_spreads(self, country: str, column: str) -> Periods:
        """One column of Damodaran's country table, by edition."""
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
        """A whole column at once, as it is small and a query for each country would add up."""
        if (key := (kind, column)) not in self._grouped:
            found = self._grouped[key] = defaultdict(list)
            for code, *row in self._query(f"{by}, strftime(edition, '%Y-%m'), {column}", kind):
                found[code].append(row)
        return self._grouped[key]

    def country_names(self) -> dict[str, dict[str, str]]:
        """Of the countries that Damodaran rates, by edition and code."""
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for code, rows in self._rows_by("country_spreads", "country_name", "country").items():
            for edition, name, *_ in rows:
                found[edition][code] = name
        return dict(found)

    def ratings(self, country: str | None = None) -> dict[str, dict[str, tuple[str, Origin]]]:
        """Moody's ratings by edition and country: one country's, or all."""
        found = {edition: dict(ratings) for edition, ratings in self._ratings.items()}
        for code, rows in self._rows_by("country_spreads", "rating", "country").items():
            for edition, rating, *trace in rows if country in (None, code) else ():
                found.setdefault(edition, {})[code] = rating, Origin("Damodaran", "", *trace)
        return {edition: rs for edition, rs in found.items() if not country or country in rs}


def market_of(connection: Connection | None, as_of: datetime | None = None) -> Market:
    """With the state of its home folder."""
    market = Market(connection, as_of)
    market.lags_behind = lags_behind(connection)
    market.has_unread_loads = as_of is None and has_unread_loads(connection)
    return market


@contextmanager
def open_market(as_of: datetime | None = None) -> Iterator[Market]:
    with reading() as connection:
        yield market_of(connection, as_of)
