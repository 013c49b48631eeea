"""The interface that the library's tabular results share."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Records = list[dict[str, Any]]


class Tabular:
    """The base class for results that can be shown as a table."""

    def records(self) -> Records:
        """Return the rows as flat dictionaries."""
        raise NotImplementedError

    def about(self) -> dict[str, Any]:
        """Return the metadata of the whole table, which JSON output places beside the rows."""
        return {}

    def columns(self) -> Sequence[str]:
        return list(dict.fromkeys(name for record in self.records() for name in record))

    def to_frame(self) -> "pd.DataFrame":
        """Return the rows as a DataFrame, with Decimal values converted to floats."""
        import pandas as pd

        rows = [as_floats(record) for record in self.records()]
        return pd.DataFrame(rows, columns=list(self.columns()))


def as_floats(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: float(x) if isinstance(x, Decimal) else x for name, x in record.items()}
