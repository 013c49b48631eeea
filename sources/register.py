"""An asset register, and the revenue that its working capital rests on."""

import math
import statistics

import pandas as pd

from sources import vocabulary
from sources.choices import Choices, option
from sources.dates import When, day_order, when
from sources.errors import BadInput
from sources.named_columns import TableKind, read_named, taken_as
from sources.numbers import is_blank
from sources.sheets import Cell
from sources.table import Table, heading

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
LONGEST_LIFE = 200


def read_register(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The assets and notes. `acquired` and `disposed` hold a date, or a year as a number."""
    choices = choices or Choices()
    table = read_named(file, body, REGISTER, choices)
    table.require("cost", "acquired")
    place = table.headings.index("life_years")
    names, kinds = table.texts("asset"), table.texts("category")
    slugs = {kind: _category(kind) for kind in set(kinds)}
    endless, assumed = set(), []
    for index, written in enumerate(table.texts(place)):
        if written.lower() in ENDLESS or "land" in (_category(written), slugs[kinds[index]]):
            endless.add(index)
            table.rows[index][place : place + 1] = [""]
        elif not written and not kinds[index]:
            endless.add(index)
            assumed.append(str(table.lines[index]))
    if assumed:
        table.notes.append(
            f"{table.where}: no life_years on line {', '.join(assumed[:20])}"
            f"{' and more' if assumed[20:] else ''}; taken as land, which is not depreciated."
        )
    costs, lives = table.numbers("cost", amounts=True), table.numbers("life_years")
    bought, sold = table.dates("acquired"), table.dates("disposed")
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
    _refuse_unread_disposals(table, bought, choices)
    _refuse_unread_categories(table, choices)
    frame = pd.DataFrame({"asset": names, "cost": costs, "life_years": lives})
    for name, moments in ("acquired", bought), ("disposed", sold):
        plain = {m: m and (m.start if m.month else m.year) for m in set(moments)}
        frame[name] = pd.Series([plain[moment] for moment in moments], dtype=object)
    frame["category"] = [slugs[kind] for kind in kinds]
    years = [moment.year for moment in bought if moment]
    span = " to ".join(map(str, dict.fromkeys([min(years), max(years)])))
    frame.attrs["taken_as"] = taken_as(table, REGISTER, f"acquired {span}")
    return frame, table.notes


def _category(written: str) -> str:
    is_land = vocabulary.meaning("words", written) == "land"
    return "land" if is_land else heading(written).replace("_", "-")


def _check_lives_are_years(table: Table, lives: list[float]) -> None:
    """Accounting systems count lives in months, and do not always say so."""
    finite = [life for life in lives if math.isfinite(life)]
    if not finite or table.units.get("life_years"):
        return
    if all(life % 12 == 0 for life in finite) and statistics.median(finite) > 24:
        title = table.title_of("life_years")
        said = (
            f'{table.where}: every life under "{title}" is a multiple of 12, as if in months. '
            f'Head the column "{title} (months)" or "{title} (years)".'
        )
        if max(finite) > 100 or len(set(finite)) > 2:
            raise BadInput(said)
        table.notes.append(f"Warning: {said} They are taken as years.")


def _refuse_unread_disposals(table: Table, bought: list[When | None], choices: Choices) -> None:
    """To pass over disposals would keep sold assets in the base."""
    if table.has("disposed") or choices.denies("disposed"):
        return
    for place, title in table.unused().items():
        cells = table.cells(place)
        other_use = any(vocabulary.meaning("words", word) for word in vocabulary.words(title))
        if other_use or not any(map(is_blank, cells)) or not _are_later(cells, bought):
            continue
        raise BadInput(
            f'{table.where}: "{title}" gives some assets a later date, which may be of their '
            f"disposal. If it is, give {option('disposed', title or f'#{place + 1}')}, and if it "
            f"is not, {option('disposed', '')}."
        )


def _are_later(cells: list[Cell], bought: list[When | None]) -> bool:
    """Whether the filled cells are dates, and none is before its asset's purchase."""
    pairs = [(cell, start) for cell, start in zip(cells, bought, strict=True) if not is_blank(cell)]
    order = day_order(cells) or "dmy"
    try:
        moments = [(when(cell, order), start) for cell, start in pairs]
    except ValueError:
        return False
    return bool(moments) and all(
        start and start.year <= end.year <= start.year + LONGEST_LIFE for end, start in moments
    )


def _refuse_unread_categories(table: Table, choices: Choices) -> None:
    """To pass over categories would put grants and the like in the base."""
    if table.has("category") or choices.denies("category"):
        return
    for place, title in table.unused().items():
        cells = set(table.texts(place))
        found = sorted(c for c in cells if vocabulary.meaning("words", c) in ("land", "left_out"))
        if found:
            raise BadInput(
                f'{table.where}: "{title}" holds "{found[0]}", and so may be the category. If it '
                f"is, give {option('category', title or f'#{place + 1}')}, and if it is not, "
                f"{option('category', '')}."
            )


def _before(end: When, start: When) -> bool:
    """Compared no finer than the coarser of the two is given."""
    parts = min(3 - moment.count(0) for moment in (end, start))
    return end[:parts] < start[:parts]


def read_revenue(file: str, body: bytes) -> dict[int, float]:
    return read_yearly_revenue(file, body)[0]


def read_yearly_revenue(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[dict[int, float], list[str]]:
    """By year, with notes."""
    table = read_named(file, body, REVENUE, choices)
    table.require("year", "revenue")
    found: dict[int, float] = {}
    pairs = zip(table.dates("year"), table.numbers("revenue", amounts=True), strict=True)
    for index, (moment, revenue) in enumerate(pairs):
        if revenue < 0:
            table.complain(index, "revenue is negative")
        elif moment and revenue >= 0 and found.setdefault(moment.year, revenue) != revenue:
            table.complain(index, f"{moment.year} stands twice")
    table.check()
    return found, [taken_as(table, REVENUE, f"{min(found)} to {max(found)}"), *table.notes]
