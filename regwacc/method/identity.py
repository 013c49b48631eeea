"""What makes two method files one method: every key but those that only affect wording."""

from collections.abc import Container
from typing import Any

import msgspec

from regwacc.method.model import Method

NOTE_KEYS = ("notes", "dated_notes", "differences")  # the part of the list that only words notes
WORDING_KEYS = (
    "title", "regulator", "citation", "cite", "certainty", "meaning", "reason", "printed",
    *NOTE_KEYS,
)  # fmt: skip


def calculation_keys(method: Method, ignoring: Container[str] = ()) -> dict[str, Any]:
    """Return a method without its wording, in a form that is equal for two copies of one method.

    It is made from the parsed file, so `5` equals a `constant` rule with the value 5, and a default
    equals the same value written out. The keys in `ignoring` are left out too.
    """

    def without_wording(value: Any) -> Any:
        if isinstance(value, msgspec.Struct):
            keys = (
                k for k in value.__struct_fields__ if k not in WORDING_KEYS and k not in ignoring
            )
            return type(value), {key: without_wording(getattr(value, key)) for key in keys}
        if isinstance(value, dict):
            return {key: without_wording(item) for key, item in value.items()}
        return list(map(without_wording, value)) if isinstance(value, list) else value

    # A decision's tables are still text in the header, and are compared as `decided`.
    decisions = sorted(method.header.decisions, key=lambda decision: decision.years)
    decisions = [msgspec.structs.replace(d, inputs={}, sectors={}) for d in decisions]
    parts = {
        "header": msgspec.structs.replace(method.header, decisions=decisions),
        "sectors": set(method.sectors),
        "kind": method.kinds,
        "rules": method.rules,
        "decided": method.decided,
    }
    return {name: without_wording(part) for name, part in parts.items() if name not in ignoring}
