"""Read an asset register, and the revenue from which working capital is calculated."""

import math
import statistics

import pandas as pd

from sources.accounts.disposals import (
    LONGEST_LIFE,
    flag_undated_disposals,
    read_disposals,
    refuse_unread_disposals,
)
from sources.accounts.lives import read_lives
from sources.accounts.subtotals import skip_subtotals, sums_of_rows_above
from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.choices import Choices, option
from sources.tables.dates import When
from sources.tables.named_columns import TableKind, read_named, taken_as
from sources.tables.table import Table, heading

COLUMNS = {
    "asset": ("name", "asset_name"),
    "cost": (),
    "acquired": ("acquisition_date", "purchased"),
    "life_years": ("life", "useful_life"),
    "disposed": ("disposal", "disposal_date", "disposed_date", "disposed_on", "sold"),
    "category": (),
}
REQUIRED = ("asset", "cost", "acquired", "life_years")
REGISTER = TableKind(
    "an asset register",
    "register",
    COLUMNS,
    REQUIRED,
    units={"cost": "amount", "life_years": "years"},
    labels=["asset"],
)
REVENUE = TableKind(
    "yearly revenue",
    "revenue",
    {"year": (), "revenue": ("turnover",)},
    ("year", "revenue"),
    units={"revenue": "amount"},
)
ENDLESS = {"land", "inf", "infinite", "indefinite", "unlimited"}


def read_register(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the assets in a register file, and notes on how it was read.

    The columns `acquired` and `disposed` hold either a date or a year as an integer.
    """
    choices = choices or Choices()
    table = read_named(file, body, REGISTER, choices)
    costs = skip_subtotals(table, "cost", ("asset", "category"), "life_years")
    table.require("cost", "acquired")
    place = table.headings.index("life_years")
    names, kinds = table.texts("asset"), table.texts("category")
    written_lives = table.texts(place)
    slugs = {written: _category(written) for written in {*kinds, *written_lives}}
    endless = set()
    for index, written in enumerate(written_lives):
        if written.lower() in ENDLESS or "land" in (slugs[written], slugs[kinds[index]]):
            endless.add(index)
            table.rows[index][place : place + 1] = [""]
    lives, assumed = read_lives(table, REGISTER, choices), []
    for index, life in enumerate(lives):
        is_lifeless = math.isnan(life) and table.lines[index] not in table.problems
        if is_lifeless and index not in endless and not kinds[index]:
            endless.add(index)
            assumed.append(index)
    _flag_sum_rows(table, costs, names, lifeless=set(assumed))
    if assumed:
        table.notes.append(
            f"{table.where}: no life_years on {table.list_lines(assumed)}; taken as land, which is "
            "not depreciated."
        )
    bought, sold = table.dates("acquired"), read_disposals(table)
    unread = set(table.problems)
    for index, (cost, life, start, end) in enumerate(zip(costs, lives, bought, sold, strict=True)):
        if cost < 0:
            table.complain(index, f"cost is negative ({cost:g})")
        if index in endless:
            lives[index] = math.inf
        elif life <= 0 or life > LONGEST_LIFE:
            table.complain(index, f"life_years is {life:g}, but must be above 0, to {LONGEST_LIFE}")
        elif math.isnan(life) and table.lines[index] not in unread:
            table.complain(index, 'life_years is empty; for land, give the category "land"')
        if start and end and _before(end, start):
            table.complain(index, "disposed before it was acquired")
    _check_lives_are_years(table, lives)
    table.check()
    refuse_unread_disposals(table, bought, choices)
    flag_undated_disposals(table, sold, choices)
    table.check()
    _refuse_unread_categories(table, choices)
    _warn_of_unread_flags(table)
    frame = pd.DataFrame({"asset": names, "cost": costs, "life_years": lives})
    for name, moments in ("acquired", bought), ("disposed", sold):
        plain = {m: m and (m.start if m.month else m.year) for m in set(moments)}
        frame[name] = pd.Series([plain[moment] for moment in moments], dtype=object)
    frame["category"] = [slugs[kind] for kind in kinds]
    years = [moment.year for moment in bought if moment]
    span = " to ".join(map(str, dict.fromkeys([min(years), max(years)])))
    frame.attrs["taken_as"] = taken_as(table, REGISTER, f"acquired {span}")
    return frame, table.notes


def _flag_sum_rows(table: Table, costs: list[float], names: list[str], lifeless: set[int]) -> None:
    """Flag rows whose cost is the sum of the rows above them.

    A total without a known label would be mistaken for an asset. A row with a name and a life may
    really be an asset, so it gets only a warning.
    """
    counted = []
    for index, summed in sums_of_rows_above(costs).items():
        doubt = f"its cost is the sum of the {summed} rows above; delete it if it is a total"
        if not names[index]:
            table.complain(index, f"it has no name, and {doubt}, or give it a name")
        elif index in lifeless:
            table.complain(index, f'it has no life, and {doubt}, or give "land" as its life')
        else:
            counted.append(index)
    if counted:
        table.notes.append(
            f"Warning: {table.where}: the cost on {table.list_lines(counted)} is the sum of the "
            "rows just above, and counts as an asset. Delete such a row if it is a total."
        )


def _warn_of_unread_flags(table: Table) -> None:
    """Warn about an unused yes/no column such as "Grant funded"."""
    for place, title in table.unused().items():
        if vocabulary.mentions("words", "left_out", title):
            answers = {cell.lower() for cell in table.texts(place)}
            if answers & vocabulary.YES and answers <= vocabulary.YES | vocabulary.NO:
                table.notes.append(
                    f'Warning: {table.where}: "{title}" is not used, so the assets that it marks '
                    'count. To leave one out, give it a category such as "grant".'
                )


def _is_intangible(written: str) -> bool:
    """Return whether a category, such as "0100 Other intangible assets", is intangible.

    Each chart of accounts words this differently.
    """
    is_mixed = vocabulary.mentions("row_words", "not_only_intangible", written)
    return vocabulary.mentions("row_words", "intangible", written) and not is_mixed


def _category(written: str) -> str:
    if _is_intangible(written):
        return "intangible"
    is_land = vocabulary.meaning("words", written) == "land"
    return "land" if is_land else heading(written).replace("_", "-")


def _check_lives_are_years(table: Table, lives: list[float]) -> None:
    """Reject or warn about lives that look like months, which systems do not always label."""
    finite = [life for life in lives if math.isfinite(life)]
    if not finite or table.units.get("life_years"):
        return
    if all(life % 12 == 0 for life in finite) and statistics.median(finite) > 24:
        title = table.title_of("life_years")
        message = (
            f'{table.where}: every life under "{title}" is a multiple of 12, as if in months. '
            f'Name the column "{title} (months)" or "{title} (years)".'
        )
        if max(finite) > 100 or len(set(finite)) > 2:
            raise BadInput(message)
        table.notes.append(f"Warning: {message} They are taken as years.")


def _refuse_unread_categories(table: Table, choices: Choices) -> None:
    """Raise BadInput if an unused column looks like asset categories.

    Skipping such a column would put grants and similar items in the asset base.
    """
    if table.has("category") or choices.is_absent("category"):
        return
    for place, title in table.unused().items():
        cells = set(table.texts(place))
        kinds = sorted(
            c
            for c in cells
            if vocabulary.meaning("words", c) in ("land", "left_out") or _is_intangible(c)
        )
        if kinds:
            raise BadInput(
                f'{table.where}: "{title}" holds "{kinds[0]}", and so may be the category. If it '
                f"is, give {option('category', title or f'#{place + 1}')}, and if it is not, "
                f"{option('category', '')}."
            )


def _before(end: When, start: When) -> bool:
    """Return whether `end` precedes `start`, at the precision of the less precise date."""
    parts = min(3 - moment.count(0) for moment in (end, start))
    return end[:parts] < start[:parts]


def read_yearly_revenue(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[dict[int, float], list[str]]:
    """Return the revenue by year in a file, and notes on how it was read."""
    table = read_named(file, body, REVENUE, choices)
    table.require("year", "revenue")
    by_year: dict[int, float] = {}
    pairs = zip(table.dates("year"), table.numbers("revenue", amounts=True), strict=True)
    for index, (moment, revenue) in enumerate(pairs):
        if revenue < 0:
            table.complain(index, "revenue is negative")
        elif moment and revenue >= 0 and by_year.setdefault(moment.year, revenue) != revenue:
            table.complain(index, f"{moment.year} appears twice")
    table.check()
    return by_year, [taken_as(table, REVENUE, f"{min(by_year)} to {max(by_year)}"), *table.notes]
