"""What every parser gives back."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import pandas as pd

Kind = Literal["rates", "betas", "country_spreads", "rating_spreads", "figures"]

# Excel keeps 15 digits. Cutting to these places makes a file the same before and after it.
PLACES = 10


class Skipped(str):
    """A note on the other series or the aggregates that a publisher's file holds too."""


@dataclass
class Parsed:
    """One file's content as a tidy table."""

    kind: Kind
    title: str
    frame: pd.DataFrame
    issued: date | None = None
    """When the file shows that it was made. None means that it is as new as its download."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # on single values' units
    warnings: list[str] = field(default_factory=list)  # for every set that uses the file too
    back_editions: list[date] = field(default_factory=list)  # earlier ones that it only repeats
    relabelled: bool = False  # given an edition against its own date
    fewest_places: int = 0  # the decimals that every value is written with, as 2 for 3.10
    taken_as: str = ""  # a line on its columns, frequency, unit and dates
