"""The checks of a parsed file against what is already stored."""

from collections import defaultdict

from regwacc.figures.periods import Period
from regwacc.intake.arrival import Arrival
from regwacc.intake.prices import check_against_other_downloads
from regwacc.peers.groups import is_account
from sources.errors import BadInput
from sources.tables import units
from warehouse import revisions
from warehouse.history import History
from warehouse.ledger import Comparison

KEPT_SHARE = 0.9  # the share of its feed's last row count that a download must reach
MOST_NAMED = 5


def check_against_stored(history: History, arrival: Arrival, comparison: Comparison) -> list[str]:
    """Return warnings on a file, or raise BadInput if it must not be loaded."""
    _refuse_loss_of_rows(history, arrival)
    if arrival.parsed.kind == "figures":
        _refuse_other_frequency(history, arrival)
    if arrival.parsed.kind == "prices":
        return check_against_other_downloads(history.connection, arrival)
    return [*_fraction_warnings(history, arrival, comparison), *_not_ended_warnings(arrival)]


def _refuse_loss_of_rows(history: History, arrival: Arrival) -> None:
    receipt, rows = arrival.receipt, len(arrival.parsed.table)
    if not receipt.is_download:
        return
    before = revisions.last_row_count(history.connection, receipt.feed)
    if rows < KEPT_SHARE * before:
        raise BadInput(
            f"{receipt.file}: a sudden loss of rows: {rows}, where the last download had {before}. "
            "If that is right, `regwacc import` the kept file."
        )


def _refuse_other_frequency(history: History, arrival: Arrival) -> None:
    """Keep a series to one frequency, unless it is one of a company's accounts.

    Only a table of own figures may mix months and years.
    """
    new = arrival.parsed.table[["series", "frequency"]].drop_duplicates().to_numpy()
    stored = history.connection.execute(
        "SELECT series, frequency, list(DISTINCT load_id ORDER BY load_id) "
        "FROM observations_as_of('infinity') "
        "WHERE publisher = 'own' AND series IN (SELECT unnest(?)) GROUP BY ALL",
        [[series for series, _ in new if not is_account(series)]],
    ).fetchall()
    frequencies = defaultdict(set)
    for series, frequency in new:
        frequencies[series].add(frequency)
    for series, was, loads in stored:
        for now in frequencies[series] - {was}:
            if arrival.receipt.series or {was, now} != {"monthly", "yearly"}:
                raise BadInput(
                    f"{arrival.receipt.file}: {series} is {was} in the warehouse, but {now} by "
                    f"this file's dates. Give --frequency {was} if it is, or another name, or "
                    f"first `regwacc withdraw {' '.join(map(str, loads))}`."
                )


def _fraction_warnings(history: History, arrival: Arrival, comparison: Comparison) -> list[str]:
    """Check for fractions given in place of per cent.

    In years when rates were near zero, only the stored rates can show that a few new ones are
    fractions. Return warnings, or raise BadInput if the evidence is strong.
    """
    shrunk: dict[str, dict[str, float]] = defaultdict(dict)
    displaced: dict[str, set[int]] = defaultdict(set)
    for change, load_id in zip(comparison.changes, comparison.displaced, strict=True):
        if change.column == "rate_pct" and units.is_a_hundredth(change.new, of=change.old):
            measure, _, code, month = change.key
            shrunk[name := f"{measure}_pct.{code.lower()}"][month.isoformat()] = change.new
            displaced[name].add(load_id)
    doubts = []
    for name, rates in shrunk.items():
        if not units.are_small_as_fractions(name, rates):
            continue
        message = (
            f"{arrival.receipt.file}: its values of {name} are about a hundredth of the stored "
            "ones, and look like fractions, not per cent."
        )
        may_correct = all(_replaces(history, arrival, load_id) for load_id in displaced[name])
        if len(rates) >= units.FEWEST_HUNDREDTHS and not may_correct:
            loads = " ".join(map(str, sorted(displaced[name])))
            raise BadInput(
                f"{message} If the stored ones are wrong, `regwacc withdraw {loads}` first."
            )
        doubts.append(message)
    return doubts


def _replaces(history: History, arrival: Arrival, load_id: int) -> bool:
    """Return whether a file replaces the whole of an import, and so may be its correction."""
    earlier, new = (
        set(zip(table["series"], table["period"], strict=True))
        for table in (history.ledger.table(history.readings[load_id]), arrival.parsed.table)
    )
    return not history.loads[load_id].receipt.is_download and earlier <= new


def _not_ended_warnings(arrival: Arrival) -> list[str]:
    """Warn of periods that have not ended: in yields, and in a user's file of observations.

    A monthly or yearly figure in a table of own figures may be a forecast, and is left alone.
    """
    table, receipt = arrival.parsed.observations, arrival.receipt
    if table is None:
        return []
    today = receipt.fetched_at.date()
    recent = [period for period in table["period"].unique() if int(period[:4]) >= today.year]
    rows = table.loc[table["period"].isin(recent), ["series", "period", "frequency"]]
    is_observed = rows["series"].astype(str).str.contains(r"^(?:ecb\.|oecd\.)?yield_pct\.")
    if not receipt.is_download:
        is_observed |= rows["frequency"].isin(["daily", "quarterly"]) | bool(receipt.series)
    early: dict[str, list[str]] = defaultdict(list)
    for series, text, frequency in rows[is_observed].to_numpy():
        if (period := Period(text[:4] if frequency == "yearly" else text)).last_day >= today:
            early[series].append(period)
    named = [
        f"{series} {' to '.join(dict.fromkeys([min(periods), max(periods)]))}"
        for series, periods in list(early.items())[:MOST_NAMED]
    ]
    more = f" and {len(early) - MOST_NAMED:,} more series" if len(early) > MOST_NAMED else ""
    warning = (
        f"{receipt.file}: these periods have not ended, so check their dates: {', '.join(named)}"
        f"{more}. A set that reads them is provisional."
    )
    return [warning] if early else []
