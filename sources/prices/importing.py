"""Turn a price file into the table that the warehouse keeps of it."""

import hashlib
from collections import Counter

import pandas as pd

from sources.errors import BadInput
from sources.parsed import Parsed
from sources.prices.reader import read_price_file, shorten
from sources.prices.share import COLUMNS, Prices
from sources.tables.choices import Choices, option


def read_for_import(file: str, body: bytes, choices: Choices, name: str, currency: str) -> Parsed:
    """Return a row for each company and day. `name` and `currency` are the user's, or empty."""
    read = read_price_file(file, body, choices, name)
    shares = [share for share in read.shares if len(share.closes)]
    if not shares:
        raise BadInput(f"{file}: it has no price above zero.")
    if name and len(shares) > 1:
        raise BadInput(
            f"{file}: --as names one company, and it has {shorten([s.name for s in shares])}. "
            f"Leave --as out, or choose one with {option('close')}."
        )
    names = [name or share.name.strip().lower() for share in shares]
    for repeated in (each for each, count in Counter(names).items() if count > 1):
        raise BadInput(f'{file}: two companies are both named "{repeated}". Rename a column.')
    currencies = [_currency(share, currency) for share in shares]
    download = hashlib.sha256(body).hexdigest()
    table = pd.concat(
        share.closes.assign(
            series=series,
            download=download,
            day=share.closes.index.strftime("%Y-%m-%d"),
            currency=code,
        )
        for share, series, code in zip(shares, names, currencies, strict=True)
    )
    taken_as, *notes = read.notes
    return Parsed(
        "prices",
        f"prices of {shorten(names) if len(names) < 4 else f'{len(names)} companies'}",
        table.reset_index(drop=True),
        taken_as=taken_as,
        notes=notes,
        doubts=[*read.skipped, *(line for share in read.shares for line in _not_positive(share))],
        warnings=read.on_prices,
    )


def _currency(share: Prices, given: str) -> str:
    stated = share.currency_in()
    if stated and given and stated != given:
        raise BadInput(
            f"{share.where}: it gives the prices of {share.name} in {stated}, and --currency says "
            f"{given}. Import this file without --currency."
        )
    return stated or given


def _not_positive(share: Prices) -> list[str]:
    lines = []
    for column in COLUMNS:
        if bad := sorted(each for each in share.not_positive if each.column == column):
            more = f", and {len(bad) - 1} more up to {bad[-1].day:%Y-%m-%d}" if bad[1:] else ""
            lines.append(
                f"{share.where}: skipped the prices of zero or less: {bad[0].message} (line "
                f"{bad[0].line}){more}."
            )
    return lines
