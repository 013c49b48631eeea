"""A cache of the market for long-running programs, valid until the warehouse changes."""

from collections.abc import Iterator
from contextlib import contextmanager

from regwacc.market.known import Market, market_of
from warehouse.archive import journal
from warehouse.database import reading
from warehouse.home import database_path, now


class MarketCache:
    """A cached market that holds no connection between uses, so it never blocks a writer."""

    def __init__(self) -> None:
        self._market: Market | None = None
        self._state: object = None

    @contextmanager
    def open(self) -> Iterator[Market]:
        with reading() as connection:
            file = database_path().stat() if connection else None
            written = file and (file.st_ino, file.st_mtime_ns, file.st_size)
            state = database_path(), written, len(journal.numbers()), now().date()
            if self._market is None or state != self._state:
                self._market, self._state = market_of(connection), state
            self._market.connection = connection
            yield self._market
