"""Select the column that holds each company's closing prices."""

from dataclasses import dataclass, field

from sources.errors import BadInput
from sources.prices.content import FEWEST_TO_JUDGE, Content, content_of
from sources.prices.labels import CLOSING, other_measure
from sources.prices.one_share import of_one_share
from sources.prices.shapes import Column
from sources.tables.choices import found_headings, option

NO_PRICES = (Content.VOLUMES, Content.CHANGES)


@dataclass
class Closes:
    """The columns selected as closing prices, and those that were left out."""

    named: list[tuple[str, Column]] = field(default_factory=list)  # "" means the sheet's name
    # By company and position: the plain close that goes with an adjusted one, or the reverse.
    partners: dict[tuple[str, int], Column] = field(default_factory=dict)
    by_heading: list[Column] = field(default_factory=list)  # companies, as their headings differ
    empty: list[str] = field(default_factory=list)  # companies with no price
    doubtful: list[Column] = field(default_factory=list)  # unknown and not like prices
    measures: list[tuple[str, Column]] = field(default_factory=list)  # headed as other figures


def closes_among(columns: list[Column]) -> Closes:
    """Select each company's close by the user's choice, by heading, or else by content."""
    groups: dict[tuple[int, str], list[Column]] = {}
    for column in columns:
        groups.setdefault((column.dates, column.label.company), []).append(column)
    result, any_chosen = Closes(), any(column.is_chosen for column in columns)
    for (_, company), group in groups.items():
        if any_chosen:
            _take_chosen(company, group, result)
        elif len(groups) > 1 and other_measure(company):
            result.measures.append((other_measure(company), group[0]))
        elif any(column.label.role in CLOSING for column in group):
            _take_by_heading(company, group, result)
        else:
            _take_by_content(company, group, result)
    if not result.named:
        raise _refusal(columns[0], "no column is a close, by its heading or by its figures.")
    return result


def _refusal(column: Column, why: str, heading: str = "HEADING") -> BadInput:
    table = column.table
    return BadInput(
        f"{table.where}: {why} {found_headings(table.titles)} Say which is the close with "
        f"{option('close', heading)}, or give that once for each company."
    )


def _take_chosen(company: str, columns: list[Column], result: Closes) -> None:
    chosen = [column for column in columns if column.is_chosen]
    for column in chosen:
        name = " ".join(filter(None, [company, column.label.field])) if chosen[1:] else company
        result.named.append((name, column))


def _take_by_heading(company: str, columns: list[Column], result: Closes) -> None:
    closes = [column for column in columns if column.label.role in CLOSING]
    most = max(len(column.series) for column in closes)
    if all(column.content is Content.EMPTY for column in closes):
        result.empty.append(company or closes[0].title)
        return
    closes.sort(key=lambda column: (CLOSING.index(column.label.role), column.label.preference))
    # An adjusted close that is mostly empty was not delivered.
    delivered = [column for column in closes if len(column.series) >= most / 2]
    usable = list(filter(_may_hold_closes, delivered))
    if not usable:
        first = delivered[0]
        why = f'"{first.title}" is headed as a close, but holds {first.content.value}.'
        raise _refusal(first, why)
    best = usable[0]
    for other in usable[1:]:
        if other.label == best.label and not other.series.equals(best.series):
            why = f'two columns are both "{best.title}", with no company to tell them apart.'
            raise _refusal(best, why, f"#{best.place + 1}")
    result.named.append((company, best))
    partners = (c for c in closes if c.label.role != best.label.role and len(c.series))
    if partner := next(filter(_may_hold_closes, partners), None):
        result.partners[company, best.place] = partner


def _may_hold_closes(column: Column) -> bool:
    """Return whether a column that is headed as a close holds prices.

    Adjusting for dividends can take the oldest closes below zero, so those are not looked at.
    """
    series = column.series
    if column.content not in NO_PRICES or len(series) < FEWEST_TO_JUDGE:
        return True
    newest = series[(series <= 0)[::-1].cumsum()[::-1] == 0]
    is_long_enough = FEWEST_TO_JUDGE <= len(newest) < len(series)
    return is_long_enough and content_of(newest.tolist(), newest) is Content.PRICES


def _has_unknown_heading(column: Column) -> bool:
    """Return whether a column's heading does not tell what it holds.

    Above prices, a heading such as "Share" is a company's name and does not mark a name column.
    """
    role = column.label.role
    return not role or (role == "company" and column.content is Content.PRICES)


def _take_by_content(company: str, columns: list[Column], result: Closes) -> None:
    unknown = list(filter(_has_unknown_heading, columns))
    prices = [column for column in unknown if column.content is Content.PRICES]
    result.measures += [(what, c) for c in prices if (what := other_measure(c.label.field))]
    prices = [column for column in prices if not other_measure(column.label.field)]
    others = [c for c in columns if c.label.role == "other_price" and c.content is Content.PRICES]
    candidates = [*prices, *others]
    for places in of_one_share([column.series for column in candidates] if prices else []):
        if min(places) < len(prices):
            titles = " and ".join(f'"{candidates[place].title}"' for place in places)
            raise _refusal(
                candidates[0],
                f"{titles} look like figures of one share, and no heading that we know says which "
                "is its close.",
            )
    if not company and len(prices) > 1:
        result.by_heading += prices
    if company and (len(prices) > 1 or (others and not prices)):
        raise _refusal(columns[0], f"no heading that we know says which is the close of {company}.")
    is_one_share = len(prices) == 1 and any(c.label.role == "no_price" for c in columns)
    for column in prices:
        result.named.append((company or ("" if is_one_share else column.label.field), column))
    if company and not prices:
        result.empty.append(company)
    elif not company:
        result.empty += [c.title for c in unknown if c.content is Content.EMPTY and c.label.field]
        plain = (Content.PRICES, Content.EMPTY, Content.COUNT)
        result.doubtful += [column for column in unknown if column.content not in plain]
        result.doubtful += others if prices else []
