"""The values of what-ifs, and the figures that stand for them in a set's tree."""

from collections.abc import Mapping
from decimal import Decimal

from regwacc.figures.figure import Figure, Origin, plain
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Label, Phrase
from sources.tables import units

BY_HAND = Origin("what-if")
SHIFT = " shift"  # ends the label of an amount that is added


class Shift(Decimal):
    """An amount that a what-if adds to an input, where a plain Decimal would replace it."""


class WithPlusSign(Decimal):
    """A what-if that was typed as `+0.5`. It replaces the input, but may be meant as a shift."""


def typed_form(key: str, value: Decimal) -> tuple[str, Decimal]:
    """Return a what-if as it is typed. A shift's name ends in its sign, as in `NAME-=0.5`."""
    if isinstance(value, Shift):
        return key + ("-" if value < 0 else "+"), abs(value)
    return key, value


def describe_what_if(key: str, value: Decimal) -> Phrase:
    """Return a what-if as it is typed, and in a report's words."""
    name = Label.of(key)
    if not isinstance(value, Shift):
        return Phrase("{name}={value}", "{name} = {value}", name=name, value=value)
    sign, word = ("-", "less") if value < 0 else ("+", "plus")
    return Phrase(
        f"{{name}}{sign}={{value}}", f"{{name}} {word} {{value}}", name=name, value=abs(value)
    )


def what_if_figure(key: str, value: Decimal) -> Figure:
    """Return the leaf of a set's tree for a what-if."""
    label = Label.of(key)
    if isinstance(value, Shift):
        label = Label(label.sector, label.name, SHIFT)
        return Figure(Decimal(value), label, origin=BY_HAND, rule="A shift by hand, as a what-if")
    doubts = unit_warning(label.name, value)
    rule = "Set by hand as a what-if"
    return Figure(Decimal(value), label, origin=BY_HAND, rule=rule, notes=doubts)


def unit_warning(name: str, value: Decimal) -> list[Note]:
    """Return a warning if a number that the user wrote does not seem to be in per cent."""
    doubt = units.doubt(name, value)
    return [Kind.UNIT_IN_DOUBT.note(doubt=doubt.about(Decimal(plain(value))))] if doubt else []


def what_ifs_behind(*tops: Figure) -> dict[str, Figure]:
    """Return the what-ifs that these figures are calculated from, by their keys."""
    seen: set[Figure] = set()
    leaves = (figure for top in tops for figure in top.walk(seen) if figure.origin == BY_HAND)
    return {Label(f.label.sector, f.label.name): f for f in leaves if isinstance(f.label, Label)}


def shifts_among(what_if: Mapping[str, Decimal]) -> set[str]:
    """Return the keys of the what-ifs that shift an input."""
    return {key for key, value in what_if.items() if isinstance(value, Shift)}
