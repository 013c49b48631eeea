"""Reword the library's messages for a screen, which has fields and buttons in place of flags."""

import re

from regwacc.figures.results import TITLES

# What the terminal says, and what a screen says in its place. The first that matches wins.
REWORDED = [
    (r"`regwacc withdraw (\d+)` takes it back", "withdrawing it takes it back"),
    (r"until `regwacc withdraw (\d+)`", r"until load \1 is withdrawn"),
    (r"`regwacc withdraw ([\d ]+)`", r"withdraw load \1"),
    (r"; all are in \w+", ""),
    (r"`regwacc revoke` it", "revoke it"),
    (r"`regwacc import` the kept file", "import the kept file"),
    (r"[Rr]un `regwacc refresh[^`]*`", "refresh"),
    (r"`regwacc refresh[^`]*`", "a refresh"),
    (r"[Rr]un `regwacc store[^`]*`", "store the set"),
    (r"`regwacc store[^`]*`", "storing the set"),
    (r"`regwacc (loads|status|import)[^`]*`", "the Data screen"),
    (r"`regwacc series[^`]*`", "the Series screen"),
    (r"`regwacc sets[^`]*`", "the list of stored sets"),
    (r"`regwacc estimate[^`]*`", "the Estimate screen"),
    (r"`regwacc diff[^`]*`", "the What changed screen"),
    (r"`regwacc (show|explain)[^`]*`", "the set's own screen"),
    (r"`regwacc (\w+)[^`]*`", r"the terminal's \1 command"),
    (r'--column "([^"]*)"', r'"\1" under “Which column is which”'),
    (r'--as "', 'the name "'),
    (r"--as-of", "a view as of"),
    (r"--as( NAME)?\b", "“Name”"),
    (r"--prices", "“Share prices”"),
    (r"--edition( YYYY-MM)?", "“Damodaran's edition”"),
    (r"--frequency (daily|monthly|quarterly|yearly)", r"the frequency “\1”"),
    (r"--set\b", "a what-if"),
    (r"--by\b", "“Name”"),
    (r"Give --allow-provisional to", "Tick the box to"),
    (r"(?<![\w-])--([a-z])([a-z-]+)", lambda m: f"“{m[1].upper()}{m[2].replace('-', ' ')}”"),
    (
        r"\b(REGWACC|PREFECT|REQUESTS)_[A-Z_]+|\b(HTTPS?_PROXY|no_proxy)\b",
        "a setting of the computer",
    ),
]
FIELD = re.compile(
    rf"(?<![\w.\"])({'|'.join(name for name in TITLES if '_' in name)})(?![\w\"]|\.\w)"
)


def for_screen(message: str) -> str:
    """Return a message with no flag, environment variable or field's name."""
    text = str(message)
    for pattern, words in REWORDED:
        text = re.sub(pattern, words, text)  # type: ignore[call-overload]
    if text != message:
        text = re.sub(r"(^|\. )(a|the|store|storing|refresh)\b", lambda m: m[0].title(), text)
    if ".toml" in text:  # a method's keys are what its author has to mend
        return text
    return FIELD.sub(lambda name: TITLES[name[1]][0].lower() + TITLES[name[1]][1:], text)
