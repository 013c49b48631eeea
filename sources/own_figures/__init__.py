"""The user's own figures: a table with a row for each series and period, or a single series."""

from sources.own_figures.long import COLUMNS, FIGURES, REQUIRED, read

__all__ = ["COLUMNS", "FIGURES", "REQUIRED", "read"]
