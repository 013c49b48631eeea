"""The result type that every parser returns."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import pandas as pd

Kind = Literal["rates", "betas", "country_spreads", "rating_spreads", "figures", "prices"]

# Excel keeps 15 digits. Rounding to these places makes values survive a save in Excel.
PLACES = 10


class Skipped(str):
    """A note about other series or aggregates in a publisher's file that were not loaded."""


@dataclass
class Parsed:
    """The content of one file as a tidy table, with messages on how it was read."""

    kind: Kind
    title: str
    frame: pd.DataFrame
    issued: date | None = None
    """The date of issue that the file states, or None if it is as new as its download."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # suspicions about individual values' units
    warnings: list[str] = field(default_factory=list)  # also shown on each set that uses the file
    back_editions: list[date] = field(default_factory=list)  # earlier editions that it repeats
    relabelled: bool = False  # the user's edition contradicts the file's own date
    fewest_places: int = 0  # the decimals that every value is written with, as 2 for 3.10
    taken_as: str = ""  # a one-line summary of its columns, frequency, unit and dates
    # Of betas that say how they were unlevered: the series, period, tax rate and debt beta.
    unleverings: list[tuple[str, str, float, float]] = field(default_factory=list)
    observations: pd.DataFrame | None = None
    """The columns publisher, series, period, value, source and frequency, for rates and figures.

    `frame` then has the columns of version 0.1, and of the rates only those that it read.
    """

    @property
    def table(self) -> pd.DataFrame:
        """The table that is loaded."""
        return self.frame if self.observations is None else self.observations
