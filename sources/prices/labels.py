"""Interpret column headings to find which figure a column holds, and for which company."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sources.tables import vocabulary
from sources.tables.heading_units import unit_in

CLOSING = ("adjusted", "close")
BETWEEN = r"[\s_.,:|/'\"()-]+"  # separates the company from the field in a heading


class ColumnLabel(NamedTuple):
    """The meaning of a column's headings."""

    role: str = ""  # a name under [prices] in headings.toml, or "" for an unknown heading
    company: str = ""
    field: str = ""  # the heading that is not the company's name
    preference: int = 0


def role_of(heading: str) -> tuple[str, int]:
    """Return a heading's role and its rank in the order of preference.

    A currency or a remark in brackets is ignored, but a per cent sign marks a non-price.
    """
    known = vocabulary.known("prices")
    if match := known.get(vocabulary.key(heading)):
        return match
    words = vocabulary.words(re.sub(r"\(.*\)|\[.*\]|\.\d+$", "", heading))
    bare = "".join(word for word in words if not unit_in([word]).currency and word != "in")
    if "%" in heading and bare:
        return "no_price", 0
    return known.get(bare, ("", 0))


def _splits(heading: str) -> list[ColumnLabel]:
    """Return each way to split a heading such as `A_Close`, longest field name first."""
    cuts = [match.span() for match in re.finditer(BETWEEN, heading)]
    labels = []
    for start, end in cuts:
        left, right = heading[:start].strip("('\" "), heading[end:].strip(")'\" ")
        for company, field in (left, right), (right, left):
            role, preference = vocabulary.known("prices").get(vocabulary.key(field), ("", 0))
            if company and role and role != "company":
                labels.append(ColumnLabel(role, company, field, preference))
    return sorted(labels, key=lambda label: -len(label.field))


def one_row(headings: Sequence[str]) -> list[ColumnLabel]:
    """Return the labels for a single row of headings.

    A heading is split into a company and a field only if another heading shares one of its parts,
    because a name such as Open Fiber is a company.
    """
    whole = [role_of(heading) for heading in headings]
    splits = [
        None if role else next(iter(_splits(heading)), None)
        for heading, (role, _) in zip(headings, whole, strict=True)
    ]
    companies = Counter([*(s.company for s in splits if s), *headings])
    fields = Counter(split.field for split in splits if split)
    labels = []
    for heading, (role, preference), split in zip(headings, whole, splits, strict=True):
        is_shared = split and (companies[split.company] > 1 or fields[split.field] > 1)
        if split and (is_shared or split.role == "date"):
            labels.append(split)
        else:
            labels.append(ColumnLabel(role, "", heading, preference))
    named = sorted({label.company for label in labels} - {""}, key=len, reverse=True)
    return [label if label.role else _assign_company(label, named) for label in labels]


def _assign_company(label: ColumnLabel, companies: Sequence[str]) -> ColumnLabel:
    """Assign an unknown heading to a known company whose name it contains.

    Next to `A_Close`, the heading `A_Xyz` is another figure for A and not a second company.
    """
    for company in companies:
        name = re.escape(company)
        if match := re.fullmatch(f"{name}{BETWEEN}(.+)|(.+?){BETWEEN}{name}", label.field):
            return ColumnLabel("", company, match[1] or match[2])
    return label


def labels_of(above: list[list[str]], dates: Sequence[int], width: int) -> list[ColumnLabel]:
    """Return each column's label from the heading rows `above` the data.

    There may be one row of headings, or a row of fields and a row of companies in either order.
    """
    values = [column for column in range(width) if column not in dates]
    above = [*(_spread_names(row, above[-1], dates) for row in above[:-1]), *above[-1:]]
    rows = [row for row in above if any(row[column] for column in values)]
    if not rows:
        return one_row(above[-1][:width] if above else [""] * width)

    def known_in(row: list[str]) -> int:
        return sum(role_of(row[column])[0] not in ("", "company") for column in values)

    fields = max(reversed(rows), key=known_in)
    if not known_in(fields) and len(rows) > 1:
        return _all_unknown(rows, values, width)
    labels = one_row(fields[:width])
    names = _row_of_names([row for row in rows if row is not fields], fields, dates, values)
    if names is None:
        return labels
    are_fields_merged = all(names[c] for c in values) and not all(fields[c] for c in values)
    filled = _fill_right(fields, dates) if are_fields_merged else fields
    return [
        label._replace(company=label.company or name)
        for label, name in zip(one_row(filled[:width]), _fill_right(names, dates), strict=False)
    ]


def _spread_names(row: list[str], fields: list[str], dates: Sequence[int]) -> list[str]:
    """Move a name above each date column onto that series' value columns.

    This applies where several series stand side by side.
    """
    names = {row[column] for column in dates if not role_of(row[column])[0]} - {""}
    if len(dates) < 2 or len(names) < len(dates) or sum(map(bool, row)) > len(dates):
        return row
    filled = enumerate(_fill_right(row, dates))
    return [name if fields[column] and column not in dates else "" for column, name in filled]


def _row_of_names(
    rows: list[list[str]], fields: list[str], dates: Sequence[int], values: Sequence[int]
) -> list[str] | None:
    """Return the row that distinguishes the most columns, or None if no row does.

    A title or a row of currencies distinguishes none.
    """

    def distinct(row: list[str]) -> int:
        filled = _fill_right(row, dates)
        return len({filled[column] for column in values if _may_be_a_name(filled[column])})

    best = max(rows, key=distinct, default=None)
    return best if best and distinct(best) else None


def _may_be_a_name(cell: str) -> bool:
    """Return whether a cell may be a name; a single letter counts as a ticker, not a unit."""
    return len(cell) == 1 or bool(unit_in(vocabulary.words(cell)).unknown)


def _fill_right(row: list[str], dates: Sequence[int]) -> list[str]:
    """Fill the row to the right, because a merged cell has text only in its first column."""
    filled, last = [], ""
    for column, cell in enumerate(row):
        if column in dates:
            last = "" if role_of(cell)[0] else cell
        elif cell:
            last = cell
        filled.append(last)
    return filled


def _all_unknown(rows: list[list[str]], values: Sequence[int], width: int) -> list[ColumnLabel]:
    """Label columns whose headings are all unknown, ignoring rows that do not vary."""
    varying = [row for row in rows if len({row[column] for column in values}) > 1] or rows[-1:]
    return one_row([" ".join(filter(None, (row[i] for row in varying))) for i in range(width)])


def other_measure(heading: str) -> str:
    """Describe what a heading names if it is not a company's price, or return ""."""
    if _is_currency_pair(heading):
        return "an exchange rate"
    is_adjusted = vocabulary.mentions("price_words", "adjusted", heading)
    if vocabulary.mentions("price_words", "other_measure", heading) and not is_adjusted:
        return "another figure than a share's price"
    return ""


def _is_currency_pair(heading: str) -> bool:
    """Return whether a heading is a pair such as EUR/USD, EURUSD=X or "US $ TO EURO"."""
    words = [word for word in vocabulary.words(heading) if word not in ("to", "per")]
    codes = re.sub(r"\b([a-z]{3})([a-z]{3})\b", r"\1 \2", " ".join(words)).split()
    currencies = {unit_in([word]).currency for word in codes} - {""}
    return len(currencies) > 1


def mentions_averages(heading: str) -> bool:
    """Return whether a heading mentions averages, other than in the name of an index."""
    is_an_index = vocabulary.mentions("price_words", "index_name", heading)
    return vocabulary.mentions("price_words", "average", heading) and not is_an_index
