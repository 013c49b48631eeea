"""Errors in reading or writing stored data."""


class WarehouseError(Exception):
    """The warehouse, the archive or an output file cannot be read or written."""


class Busy(WarehouseError):
    """Another process has locked the warehouse or the home folder."""


class QueryError(WarehouseError):
    """A user's SQL query is invalid or not allowed."""
