"""What can go wrong with a source. Every message names the file or the address."""


class SourceError(Exception):
    """A file or a download that cannot be used."""


class BadInput(SourceError):
    """The content is not what it should be."""


class NoMonthlyRates(BadInput):
    """A table of rates that has none of ours, which a workbook may hold beside one that has."""


class NotFound(SourceError):
    """The publisher answered 404."""


class Unavailable(SourceError):
    """The publisher gave no usable answer, and may do so later."""


class Unreachable(Unavailable):
    """No connection could be made."""
