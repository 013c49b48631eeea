"""Errors in reading a source, whose messages always name the file or the URL."""


class SourceError(Exception):
    """A file or a download cannot be used."""


class BadInput(SourceError):
    """The content of a file or a download is invalid."""


class NoMonthlyRates(BadInput):
    """A table has none of the rates that we use, though another sheet may have some."""


class NotFound(SourceError):
    """The publisher answered 404."""


class Unavailable(SourceError):
    """The publisher gave no usable answer, and may do so later."""


class Unreachable(Unavailable):
    """No connection could be made."""
