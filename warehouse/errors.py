"""What can go wrong with what is stored."""


class WarehouseError(Exception):
    """The warehouse, the archive or an output file cannot be read or written."""


class Busy(WarehouseError):
    """Another process has the warehouse, or the home folder."""


class QueryError(WarehouseError):
    """A user's SQL is at fault."""
