"""Decide, for the `beta` command, whether each share's prices are converted, and say so."""

from collections.abc import Iterator, Mapping

from regwacc.errors import InputError
from regwacc.figures.wording import listed
from regwacc.intake.prices import known_currency
from regwacc.market.known import open_market
from regwacc.peers.exchange import Exchange
from regwacc.peers.groups import rates_between
from sources.errors import BadInput
from sources.prices.share import Prices


class Currencies:
    """The currencies of a study's prices, with the rates between them."""

    def __init__(self, given: str | Mapping[str, str] | None = None, convert: bool = True) -> None:
        """Take the user's currency for all prices, or by name with the empty name for all."""
        by_name = given if isinstance(given, Mapping) else {"": given} if given else {}
        self.given = {name.strip().lower(): known_currency(code) for name, code in by_name.items()}
        self.convert = convert
        self.exchanges: dict[tuple[str, str], Exchange | None] = {}
        self._pairs: dict[tuple[str, str], list[str]] = {}  # the shares by currency and index's

    def of(self, prices: Prices, days: slice) -> str:
        """Return the currency of some prices: the file's own, or else the user's, or else ""."""
        stated = prices.currency_in(days)
        named = [self.given[name] for name in prices.names() if name in self.given]
        if stated and named and named[0] != stated:
            raise BadInput(
                f"{prices.where}: it gives the prices of {prices.name} in {stated}, and --currency "
                f"says {named[0]}."
            )
        return stated or next(iter(named), self.given.get("", ""))

    def exchange(self, share: Prices, index: Prices, days: slice) -> Exchange | None:
        """Return the rates that convert a share to its index's currency, or None if none apply."""
        if not self.convert:
            return None
        try:
            pair = self.of(share, days), self.of(index, days)
        except BadInput as error:
            raise InputError(f"{error} --no-convert takes the prices as they are.") from None
        self._pairs.setdefault(pair, []).append(share.name)
        if rates_between(*pair) and pair not in self.exchanges:
            with open_market() as market:
                self.exchanges[pair] = Exchange.between(market, *pair)
        return self.exchanges.get(pair)

    def notes(self, index: str, estimated: list[str]) -> Iterator[str]:
        """Say what was converted and what was assumed, for the shares that have an estimate."""
        if not self.convert:
            yield "Each price is taken in its own currency, and none is converted."
        for (source, target), shares in self._pairs.items():
            if not (shares := [name for name in shares if name in estimated]):
                continue
            if rates_between(source, target):
                yield (
                    f"Converted from {source} to {target} at the ECB's rate of each day: "
                    f"{listed(shares)}."
                )
            elif not (source and target):
                unknown = [*([] if source else shares), *([] if target else [index])]
                assumed = f"in {source or target}" if source or target else "all in one"
                yield (
                    f"The currency of {listed(unknown)} is not known, so the prices are assumed to "
                    f"be {assumed}. --currency gives it."
                )
