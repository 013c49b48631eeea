"""What every result of the library that is a table can do."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Records = list[dict[str, Any]]


class Tabular:
    def records(self) -> Records:
        """The rows, flat."""
        raise NotImplementedError

    def about(self) -> dict[str, Any]:
        """What describes the whole. In JSON it stands beside the rows."""
        return {}

    def columns(self) -> Sequence[str]:
        return list(dict.fromkeys(name for record in self.records() for name in record))

    def to_frame(self) -> "pd.DataFrame":
        """With floats for the exact figures."""
        import pandas as pd

        rows = [as_floats(record) for record in self.records()]
        return pd.DataFrame(rows, columns=list(self.columns()))


def as_floats(record: dict[str, Any]) -> dict[str, Any]:
    return {name: float(x) if isinstance(x, Decimal) else x for name, x in record.items()}
