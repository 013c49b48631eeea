"""List the catalogue's series and the user's own, or one series' values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from regwacc.arguments import several
from regwacc.errors import InputError, nearest
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import Reader
from regwacc.market.known import Market, open_market
from regwacc.market.windows import not_ended_notes, series_name
from regwacc.method.decisions import series_read
from regwacc.method.model import Method
from regwacc.peers.groups import currencies_of_prices, rates_between
from regwacc.sets.choosing import AsOf, MethodChoice, choose_method, moment
from sources.catalogue.names import (
    caution_on,
    declared_key,
    entry_of,
    name_of_key,
    patterns,
    publisher_of,
)
from sources.catalogue.series import FAMILIES

PRICES = "prices"  # stands for the publisher of share prices
COLUMNS = "name", "title", "publisher", "frequency", "unit", "first", "last", "count"
VALUE_COLUMNS = "period", "value", "name", "frequency", "unit", "source", "file", "sha256"
LOADED = """
SELECT series, publisher, string_agg(DISTINCT frequency, ' and ' ORDER BY frequency),
    min(period), max(period), count(*)
FROM (
    SELECT series, publisher, frequency, if(frequency = 'yearly', period[:4], period) AS period
    FROM observations_at_entry($entry)
) GROUP BY ALL
UNION ALL
SELECT series, 'prices', 'daily', min(day)::VARCHAR, max(day)::VARCHAR, count(DISTINCT day)
FROM prices_at_entry($entry) GROUP BY ALL
"""


@dataclass
class SeriesTable(Tabular):
    """A table with one row for each series, or for each value of the series that `name` gives."""

    rows: Records
    notes: list[str]
    name: str | None = None
    described: dict[str, Any] = field(default_factory=dict)  # that series' title and unit

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return (super().columns() or VALUE_COLUMNS) if self.name else COLUMNS

    def about(self) -> dict[str, Any]:
        return self.described | {"notes": self.notes}


def list_series(
    name: str | None = None, *, methods: Sequence[MethodChoice] = (), as_of: AsOf = None
) -> SeriesTable:
    """List the catalogue's series and your own, or the values of one.

    Args:
        name: The series whose values to give. By default the series are listed.
        methods: Methods whose declared series `name` may refer to, as shipped names, paths or
            loaded methods.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.

    Returns:
        A table with one row per series, or with a `name` one row per period. In the list, `CC`
        stands for any country and `CUR` for any currency of which nothing is loaded yet.

    Raises:
        InputError: If there is no such series, or another argument is invalid.
    """
    with open_market(moment(as_of)) as market:
        chosen = [choose_method(method, market) for method in several(methods)]
        table = _all(market) if name is None else _values(stored_name_of(name, chosen), market)
        table.notes[:0] = [note.for_terminal() for note in market.warnings()]
    return table


def stored_name_of(name: str, methods: Sequence[Method]) -> str:
    """Return the name that a series is stored under, which differs if a method declares it."""
    name = name.strip()
    for method in methods:
        for own, declared in method.header.series.items():
            if own.lower() == name.lower():
                return name_of_key(declared.publisher, declared.key)
    return name_of_key(publisher_of(name), key) if (key := declared_key(name)) else name.lower()


def named_series(names: Sequence[str], methods: Sequence[Method]) -> list[str]:
    """Return the stored names of series to pull. Raise InputError unless each is a publisher's."""
    wanted = [stored_name_of(name, methods) for name in several(names)]
    for name in wanted:
        if not (entry_of(name) or declared_key(name)):
            raise InputError(
                f'--series: the catalogue has no "{name}". {nearest(name, patterns())}'
            )
    return wanted


def series_to_pull(names: Sequence[str], methods: Sequence[Method]) -> list[str]:
    """Return the publishers' series that `names` gives, and those that the methods need."""
    wanted = named_series(names, methods)
    read = (name for method in methods for name in series_read(method) if publisher_of(name))
    return list(dict.fromkeys([*wanted, *read, *_exchange_rates(methods)]))


def _exchange_rates(methods: Sequence[Method]) -> list[str]:
    """Return the rates that convert the loaded prices of the methods' groups."""
    groups = [group for method in methods for group in method.header.groups.values()]
    if not groups:
        return []
    with open_market() as market:
        known = currencies_of_prices(market)
    pairs = ((company, group.index_name) for group in groups for company in group.company_names)
    rates = (rates_between(known.get(share, ""), known.get(index, "")) for share, index in pairs)
    return [name for each in rates for name in each.values()]


def _described(name: str, publisher: str = "") -> dict[str, Any]:
    publisher = publisher or publisher_of(name) or "own"
    entry = entry_of(name) if publisher != "own" else None
    title = Reader().sentence(series_name(name)) if entry or declared_key(name) else name
    unit = entry.family.unit if entry else "per cent" if "_pct" in name else None
    return {"name": name, "title": title, "publisher": publisher, "unit": unit}


def _of_prices(name: str, market: Market) -> dict[str, Any]:
    currency = currencies_of_prices(market)[name]
    title = f"Closing prices of {name}"
    return {"name": name, "title": title, "publisher": PRICES, "unit": currency or None}


def _prices(name: str, market: Market) -> SeriesTable:
    """Return a company's closes, each from the download that ends last among those with its day."""
    from regwacc.peers.downloads import downloads_of  # which imports pandas

    about, downloads, rows = _of_prices(name, market), downloads_of(market, [name])[name], {}
    for prices, origin, _ in reversed(downloads):
        for day, *closes in prices.closes[["close", "adjusted"]].itertuples():
            close, adjusted = (None if x != x else Decimal(repr(x)) for x in closes)
            period = f"{day:%Y-%m-%d}"
            values = (
                period,
                close or adjusted,
                name,
                "daily",
                about["unit"],
                "",
                origin.file,
                origin.sha256,
            )
            rows[period] = dict(zip(VALUE_COLUMNS, values, strict=True), adjusted_close=adjusted)
    notes = ["The value is the plain close, or the adjusted one where there is no other."]
    if downloads[1:]:
        notes.append("Each day is as its file has it. A beta first puts the files on one scale.")
    return SeriesTable([rows[period] for period in sorted(rows)], notes, name, about)


def _all(market: Market) -> SeriesTable:
    loaded = (
        market.connection.execute(LOADED, {"entry": market.entry}).fetchall()
        if market.connection
        else []
    )
    rows = [
        (_of_prices(name, market) if publisher == PRICES else _described(name, publisher))
        | dict(zip(("frequency", "first", "last", "count"), coverage, strict=True))
        for name, publisher, *coverage in loaded
    ]
    names = {row["name"] for row in rows}
    for name in patterns():
        family = next(f for f in FAMILIES if f"{name}.".startswith(f"{f.name}."))
        row = _described(name) | {"frequency": family.frequency, "unit": family.unit, "count": 0}
        if name.endswith((".CC", ".CUR")):
            row["title"] = f"{family.publisher.upper()} {family.plural}"
            if any(other.startswith(f"{family.name}.") for other in names):
                continue
        if name not in names:
            rows.append(row)
    rows.sort(key=lambda row: (row["publisher"] == PRICES, row["publisher"] == "own", row["name"]))
    note = (
        "CC stands for a country, such as de, and CUR for a currency. `regwacc refresh --series "
        "NAME` pulls a series, and `regwacc import FILE --as NAME` loads one of your own."
    )
    return SeriesTable([{column: row.get(column) for column in COLUMNS} for row in rows], [note])


def _values(name: str, market: Market) -> SeriesTable:
    figures = sorted(market.series(name).values(), key=lambda figure: figure.when.first_day)
    if not figures and name in currencies_of_prices(market):
        return _prices(name, market)
    if not (figures or entry_of(name) or declared_key(name) or name in market.stated_names()):
        hint = nearest(name, [*patterns(), *market.stated_names(), *currencies_of_prices(market)])
        raise InputError(f'There is no series "{name}". {hint}')
    unit, rows = _described(name)["unit"], []
    for figure in figures:
        origin = figure.origin
        assert origin, "an observation has a source"
        values = (
            str(figure.period), figure.value, name, figure.when.frequency, unit, origin.citation,
            origin.file, origin.sha256,
        )  # fmt: skip
        rows.append(dict(zip(VALUE_COLUMNS, values, strict=True)))
    notes = [note.for_terminal() for note in not_ended_notes(figures)]
    if not figures:
        how = f" `regwacc refresh --series {name}` pulls it." if publisher_of(name) else ""
        notes.append(f"Nothing of it is loaded.{how}")
    if publisher_of(name) and (caution := caution_on(name)):
        notes.append(caution[:1].upper() + caution[1:])
    return SeriesTable(rows, notes, name, _described(name))
