"""These functions save a table in the ways that people and their programs do."""

import csv
import io

from tests.support import xlsx

DATE_SPELLINGS = [
    lambda day: f"{day:%Y-%m-%d}",
    lambda day: f"{day:%d.%m.%Y}",
    lambda day: f"{day:%d/%m/%Y}",
    lambda day: f"{day.month}/{day.day}/{day.year}",
    lambda day: f"{day:%d-%b-%Y}",
]


def as_text(table, separator=",", quoting=csv.QUOTE_MINIMAL):
    """Return the rows of `table` as the text of a CSV file."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(table)
    return text.getvalue()


def saved_at_random(sheets, draw):
    """Return the name and content of a workbook, or of a text file in some dialect."""
    if len(sheets) > 1 or draw.random() < 0.2:
        return "file.xlsx", xlsx(sheets)
    separator, mark = draw.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
    [table] = sheets.values()
    lines = (
        separator.join(f"{c:.2f}".replace(".", mark) if type(c) is float else str(c) for c in row)
        for row in table
    )
    text = draw.choice(["\n", "\r\n"]).join(lines)
    return "file.csv", text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))


def random_headings(draw, names, known, unknown):
    """Return one language's headings, at times with unknown ones, and whether all are known."""
    headings = dict(zip(names, draw.choice(known), strict=True))
    replaced = draw.sample(names, draw.choice([0, draw.randint(1, len(names))]))
    return headings | {name: unknown[names.index(name)] for name in replaced}, not replaced


def assert_names_the_cause(error, file):
    assert file in str(error), error
    assert "--column" in str(error), error
