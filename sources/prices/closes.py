"""Of a sheet's columns, the one that is each company's close."""

from dataclasses import dataclass, field
from itertools import combinations

from sources.errors import BadInput
from sources.prices.content import Content, are_one_share
from sources.prices.labels import CLOSING, other_measure
from sources.prices.shapes import Column
from sources.tables.choices import found_headings, option

NO_PRICES = (Content.VOLUMES, Content.CHANGES)


@dataclass
class Closes:
    named: list[tuple[str, Column]] = field(default_factory=list)  # no name: the sheet's own
    empty: list[str] = field(default_factory=list)  # companies with no price
    doubtful: list[Column] = field(default_factory=list)  # unknown, and judged to be no prices
    measures: list[tuple[str, Column]] = field(default_factory=list)  # what its heading names


def closes_among(columns: list[Column]) -> Closes:
    groups: dict[tuple[int, str], list[Column]] = {}
    for column in columns:
        groups.setdefault((column.dates, column.label.company), []).append(column)
    found, any_chosen = Closes(), any(column.is_chosen for column in columns)
    for (_, company), own in groups.items():
        if any_chosen:
            _take_chosen(company, own, found)
        elif len(groups) > 1 and other_measure(company):
            found.measures.append((other_measure(company), own[0]))
        elif any(column.label.role in CLOSING for column in own):
            _take_by_heading(company, own, found)
        else:
            _take_by_content(company, own, found)
    if not found.named:
        raise _refusal(columns[0], "no column is a close, by its heading or by its figures.")
    return found


def _refusal(column: Column, why: str, heading: str = "HEADING") -> BadInput:
    table = column.table
    return BadInput(
        f"{table.where}: {why} {found_headings(table.titles)} Say which is the close with "
        f"{option('close', heading)}, or give that once for each company."
    )


def _take_chosen(company: str, columns: list[Column], found: Closes) -> None:
    chosen = [column for column in columns if column.is_chosen]
    for column in chosen:
        name = " ".join(filter(None, [company, column.label.field])) if chosen[1:] else company
        found.named.append((name, column))


def _take_by_heading(company: str, columns: list[Column], found: Closes) -> None:
    closes = [column for column in columns if column.label.role in CLOSING]
    most = max(len(column.series) for column in closes)
    if all(column.content is Content.EMPTY for column in closes):
        found.empty.append(company or closes[0].title)
        return
    # An adjusted close that is mostly empty was not delivered.
    closes = [column for column in closes if len(column.series) >= most / 2]
    closes.sort(key=lambda column: (CLOSING.index(column.label.role), column.label.preference))
    usable = [c for c in closes if c.content not in NO_PRICES or len(c.series) < 12]
    if not usable:
        first = closes[0]
        why = f'"{first.title}" is headed as a close, but holds {first.content.value}.'
        raise _refusal(first, why)
    best = usable[0]
    for other in usable[1:]:
        if other.label == best.label and not other.series.equals(best.series):
            why = f'two columns are both "{best.title}", with no company to tell them apart.'
            raise _refusal(best, why, f"#{best.place + 1}")
    found.named.append((company, best))


def _has_unknown_heading(column: Column) -> bool:
    """Over prices, a heading such as "Share" is a name, and not that of a column of names."""
    role = column.label.role
    return not role or (role == "company" and column.content is Content.PRICES)


def _take_by_content(company: str, columns: list[Column], found: Closes) -> None:
    unknown = list(filter(_has_unknown_heading, columns))
    prices = [column for column in unknown if column.content is Content.PRICES]
    found.measures += [(what, c) for c in prices if (what := other_measure(c.label.field))]
    prices = [column for column in prices if not other_measure(column.label.field)]
    others = [c for c in columns if c.label.role == "other_price" and c.content is Content.PRICES]
    for first, second in combinations([*prices, *others], 2):
        if _has_unknown_heading(first) and are_one_share(first.series, second.series):
            raise _refusal(
                first,
                f'"{first.title}" and "{second.title}" look like figures of one share, and no '
                "heading that we know says which is its close.",
            )
    if company and (len(prices) > 1 or (others and not prices)):
        raise _refusal(columns[0], f"no heading that we know says which is the close of {company}.")
    is_one_share = len(prices) == 1 and any(c.label.role == "no_price" for c in columns)
    for column in prices:
        found.named.append((company or ("" if is_one_share else column.label.field), column))
    if company and not prices:
        found.empty.append(company)
    elif not company:
        found.empty += [c.title for c in unknown if c.content is Content.EMPTY and c.label.field]
        plain = (Content.PRICES, Content.EMPTY, Content.COUNT)
        found.doubtful += [column for column in unknown if column.content not in plain]
        found.doubtful += others if prices else []
