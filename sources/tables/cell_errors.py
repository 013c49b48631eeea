"""The texts that stand in a cell whose formula has failed, or was never calculated."""

import re

UNSAVED = "#UNSAVED!"  # our own mark for a formula with no saved value
# Most of Excel's errors end in a mark, as #REF! does, in every language. LibreOffice has numbers.
ERROR = re.compile(r"#[^\W\d_][\w/. ]*[!?]|Err:\d{3}|#N/[ABD]|#NV")


def why_unreadable(cell: object) -> str:
    """Say why a cell has no value if it holds an error, or return ""."""
    if cell == UNSAVED:
        return "is a formula with no saved value; open the file in a spreadsheet and save it"
    if isinstance(cell, str) and ERROR.fullmatch(cell.strip()):
        return f"holds the error {cell.strip()}"
    return ""
