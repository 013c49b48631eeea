"""What a column's headings say: which figure it holds, and whose."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sources.tables import vocabulary
from sources.tables.heading_units import unit_in

CLOSING = ("adjusted", "close")
BETWEEN = r"[\s_.,:|/'\"()-]+"  # a company's name and a figure's, in one heading


class ColumnLabel(NamedTuple):
    role: str = ""  # a name under [prices] in headings.toml, or nothing for an unknown heading
    company: str = ""
    field: str = ""  # the heading that is not the company's name
    preference: int = 0


def role_of(heading: str) -> tuple[str, int]:
    """A currency or a remark in brackets does not count, but a per cent sign does."""
    known = vocabulary.known("prices")
    if found := known.get(vocabulary.key(heading)):
        return found
    words = vocabulary.words(re.sub(r"\(.*\)|\[.*\]|\.\d+$", "", heading))
    bare = "".join(word for word in words if not unit_in([word]).currency and word != "in")
    if "%" in heading and bare:
        return "no_price", 0
    return known.get(bare, ("", 0))


def _splits(heading: str) -> list[ColumnLabel]:
    """Each way to read a heading such as `A_Close` as a company and a figure, the longest first."""
    cuts = [match.span() for match in re.finditer(BETWEEN, heading)]
    found = []
    for start, end in cuts:
        left, right = heading[:start].strip("('\" "), heading[end:].strip(")'\" ")
        for company, field in (left, right), (right, left):
            role, preference = vocabulary.known("prices").get(vocabulary.key(field), ("", 0))
            if company and role and role != "company":
                found.append(ColumnLabel(role, company, field, preference))
    return sorted(found, key=lambda label: -len(label.field))


def one_row(headings: Sequence[str]) -> list[ColumnLabel]:
    """A heading is split only where another shares a part of it: Open Fiber is a company."""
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
    return [label if label.role else _of_a_company(label, named) for label in labels]


def _of_a_company(label: ColumnLabel, companies: Sequence[str]) -> ColumnLabel:
    """Beside `A_Close`, the heading `A_Xyz` is another figure of A's, and no second company."""
    for company in companies:
        name = re.escape(company)
        if match := re.fullmatch(f"{name}{BETWEEN}(.+)|(.+?){BETWEEN}{name}", label.field):
            return ColumnLabel("", company, match[1] or match[2])
    return label


def labels_of(above: list[list[str]], dates: Sequence[int], width: int) -> list[ColumnLabel]:
    """From one row of headings, or from a row of figures and one of companies in either order."""
    values = [column for column in range(width) if column not in dates]
    above = [*(_over_its_block(row, above[-1], dates) for row in above[:-1]), *above[-1:]]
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
    filled = _filled(fields, dates) if are_fields_merged else fields
    return [
        label._replace(company=label.company or name)
        for label, name in zip(one_row(filled[:width]), _filled(names, dates), strict=False)
    ]


def _over_its_block(row: list[str], fields: list[str], dates: Sequence[int]) -> list[str]:
    """Of series side by side, a name that stands over each one's dates goes over its figures."""
    names = {row[column] for column in dates if not role_of(row[column])[0]} - {""}
    if len(dates) < 2 or len(names) < len(dates) or sum(map(bool, row)) > len(dates):
        return row
    filled = enumerate(_filled(row, dates))
    return [name if fields[column] and column not in dates else "" for column, name in filled]


def _row_of_names(
    rows: list[list[str]], fields: list[str], dates: Sequence[int], values: Sequence[int]
) -> list[str] | None:
    """The one that tells the most columns apart. A row of currencies or a title tells none."""

    def distinct(row: list[str]) -> int:
        filled = _filled(row, dates)
        return len({filled[column] for column in values if _may_be_a_name(filled[column])})

    best = max(rows, key=distinct, default=None)
    return best if best and distinct(best) else None


def _may_be_a_name(cell: str) -> bool:
    """A single letter is a ticker before it is a unit."""
    return len(cell) == 1 or bool(unit_in(vocabulary.words(cell)).unknown)


def _filled(row: list[str], dates: Sequence[int]) -> list[str]:
    """A merged cell has its text in its first column alone."""
    filled, last = [], ""
    for column, cell in enumerate(row):
        if column in dates:
            last = "" if role_of(cell)[0] else cell
        elif cell:
            last = cell
        filled.append(last)
    return filled


def _all_unknown(rows: list[list[str]], values: Sequence[int], width: int) -> list[ColumnLabel]:
    """Rows that are the same over every column say nothing of any."""
    telling = [row for row in rows if len({row[column] for column in values}) > 1] or rows[-1:]
    return one_row([" ".join(filter(None, (row[i] for row in telling))) for i in range(width)])


def other_measure(heading: str) -> str:
    """What the heading names in place of a company, in words, or nothing."""
    if _is_currency_pair(heading):
        return "an exchange rate"
    is_adjusted = vocabulary.mentions("price_words", "adjusted", heading)
    if vocabulary.mentions("price_words", "other_measure", heading) and not is_adjusted:
        return "another figure than a share's price"
    return ""


def _is_currency_pair(heading: str) -> bool:
    """As in EUR/USD, EURUSD=X and "US $ TO EURO"."""
    words = [word for word in vocabulary.words(heading) if word not in ("to", "per")]
    parted = re.sub(r"\b([a-z]{3})([a-z]{3})\b", r"\1 \2", " ".join(words)).split()
    currencies = {unit_in([word]).currency for word in parted} - {""}
    return len(currencies) > 1


def speaks_of_averages(heading: str) -> bool:
    is_an_index = vocabulary.mentions("price_words", "index_name", heading)
    return vocabulary.mentions("price_words", "average", heading) and not is_an_index
