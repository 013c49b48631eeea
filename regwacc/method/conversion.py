"""Conversion of a method file's tables to typed objects, with errors that name the faulty key."""

import re
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from regwacc.errors import nearest

T = TypeVar("T")

KINDS = {
    inspect.StrType: "text in quotes",
    inspect.BoolType: "true or false",
    inspect.DecimalType: "a number",
    inspect.DictType: "a table",
    inspect.StructType: "a table",
}


class BadKey(Exception):
    """An error in one key of a method file."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}" if key else problem)


def convert(key: str, table: dict[str, Any], kind: type[T]) -> T:
    """Convert the table at `key` to the given type, and raise BadKey if it does not fit."""
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        _find_fault(key, table, inspect.type_info(kind))
        # Each key is valid by itself, so one of our classes rejected the combination.
        raise BadKey(key, str(error.__cause__ or error)) from None


def _find_fault(key: str, value: Any, expected: inspect.Type) -> None:
    """Raise BadKey at the first key whose value is not of its type."""
    if isinstance(expected, inspect.UnionType):  # an optional key
        expected = next(t for t in expected.types if not isinstance(t, inspect.NoneType))
    described = ""
    if isinstance(expected, inspect.Metadata):
        described = (expected.extra_json_schema or {}).get("description", "")
        expected = expected.type
    if not _fits(value, expected):
        raise BadKey(key, described or _what_it_must_be(value, expected))
    if isinstance(expected, inspect.StructType):
        _find_in_table(key, value, expected)
    elif isinstance(expected, inspect.TupleType):
        for index, (item, item_type) in enumerate(zip(value, expected.item_types, strict=True)):
            _find_fault(f"{key}[{index}]", item, item_type)
    elif isinstance(expected, inspect.CollectionType):
        for index, item in enumerate(value):
            _find_fault(f"{key}[{index}]", item, expected.item_type)
    elif isinstance(expected, inspect.DictType):
        for name, item in value.items():
            _find_fault(key, name, expected.key_type)
            _find_fault(f"{key}.{name}", item, expected.value_type)


def _find_in_table(key: str, table: dict[str, Any], expected: inspect.StructType) -> None:
    fields = {field.encode_name: field for field in expected.fields}
    prefix = f"{key}." if key else ""
    for name, value in table.items():
        if name not in fields:
            raise BadKey(prefix + name, f"unknown key. {nearest(name, fields)}")
        _find_fault(prefix + name, value, fields[name].type)
    for name, field in fields.items():
        if field.required and name not in table:
            raise BadKey(prefix + name, "is required")
    try:
        msgspec.convert(table, expected.cls)
    except msgspec.ValidationError as error:
        raise BadKey(key, str(error.__cause__ or error)) from None


def _fits(value: Any, expected: inspect.Type) -> bool:
    """Return whether the value itself has the right type, without checking its contents."""
    match expected:
        case inspect.StructType() | inspect.DictType():
            return isinstance(value, dict)
        case inspect.TupleType():
            return isinstance(value, list) and len(value) == len(expected.item_types)
        case inspect.CollectionType(min_length=fewest, max_length=most):
            return isinstance(value, list) and _is_within(len(value), fewest, most)
        case inspect.LiteralType():
            return value in expected.values
        case inspect.IntType(ge=low, le=high):
            return type(value) is int and _is_within(value, low, high)
        case inspect.StrType(pattern=pattern):
            return isinstance(value, str) and bool(re.search(pattern or "", value))
        case inspect.BoolType():
            return isinstance(value, bool)
        case inspect.DecimalType():
            return _is_decimal(value)
    return True


def _is_within(number: int, low: int | None, high: int | None) -> bool:
    return (low is None or number >= low) and (high is None or number <= high)


def _is_decimal(value: Any) -> bool:
    try:
        msgspec.convert(value, Decimal)
    except msgspec.ValidationError:
        return False
    return True


def _what_it_must_be(value: Any, expected: inspect.Type) -> str:
    match expected:
        case inspect.LiteralType():
            return f'cannot be "{value}". Known: {", ".join(map(str, expected.values))}'
        case inspect.IntType(ge=low, le=high):
            return f"must be a whole number{_bounds(low, high)}"
        case inspect.TupleType():
            return f"must be a list of {len(expected.item_types)} values in square brackets"
        case inspect.CollectionType(min_length=fewest, max_length=most):
            length = f", with a length{_bounds(fewest, most)}" if fewest or most else ""
            return f"must be a list in square brackets{length}"
    return f"must be {KINDS[type(expected)]}"


def _bounds(low: int | None, high: int | None) -> str:
    start = "" if low is None else f" from {low}"
    return start if high is None else f"{start} up to {high}"
