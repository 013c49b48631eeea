"""The cost of capital for any country by any industry, from a method that leaves them open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from regwacc.analysis.grid import EstimateGrid
from regwacc.arguments import several
from regwacc.errors import InputError, RegwaccError
from regwacc.figures.periods import Period
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.progress import Progress, silent
from regwacc.market.known import Market, open_market
from regwacc.method.blanks import filled
from regwacc.method.file import load_method
from regwacc.method.model import Method, Open
from regwacc.sets.choosing import AsOf, MethodChoice, moment
from regwacc.sets.derivation import Overrides, derive_set, what_ifs, year_range
from regwacc.sets.parameter_set import ParameterSet
from warehouse.adoption import has_unread_loads
from warehouse.database import reading

DEFAULT = "estimate"
ALL = "all"


@dataclass
class Estimates(Tabular):
    """A row a country and industry."""

    method: Method
    year: int
    region: str
    rows: Records
    notes: list[str]
    only: ParameterSet | None  # the whole set, where one pair was asked for

    @property
    def status(self) -> str:
        statuses = {row["status"] for row in self.rows}
        return statuses.pop() if len(statuses) == 1 else "provisional"

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return list(self.rows[0])

    def about(self) -> dict[str, Any]:
        header = self.method.header
        about = {"method": self.method.name, "year": self.year, "status": self.status}
        about |= self.only.about() if self.only else {"currency": header.currency}
        return about | {"region": self.region, "notes": self.notes}


def estimate_wacc(
    countries: Sequence[str],
    industries: Sequence[str],
    year: int | None = None,
    *,
    region: str | None = None,
    method: MethodChoice = DEFAULT,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    progress: Progress = silent,
) -> Estimates:
    """Countries by code or name, and industries in any case; `all` stands for every one.

    By default for the year of the newest January's betas.
    """
    chosen = load_method(method)
    prepare(progress)
    with open_market(moment(as_of)) as market:
        year, region, codes, names = _resolve(chosen, market, year, region, countries, industries)
        first = _with_blanks(chosen, codes[0], names[0], region)
        if len(codes) == len(names) == 1:
            only = derive_set(first, year, market, overrides)
            place = {"country": codes[0], "industry": names[0], "region": region}
            rows = [place | record for record in only.records()]
            return Estimates(first, year, region, rows, only.notes_for_both(), only)
        grid = EstimateGrid(first, year, market, what_ifs(first, year, overrides))
        rows = grid.records(codes, names)
        return Estimates(first, year, region, rows, grid.notes(), None)


def open_method(
    method: MethodChoice = DEFAULT,
    *,
    country: str | None = None,
    industry: str | None = None,
    region: str | None = None,
    progress: Progress = silent,
) -> Method:
    """An open method with these filled in, for any function that takes a method."""
    chosen = load_method(method)
    prepare(progress)
    with open_market() as market:
        return filled_in(chosen, market, country, industry, region)


def filled_in(
    method: Method, market: Market, country: str | None, industry: str | None, region: str | None
) -> Method:
    countries, industries = ([name] if name else [] for name in (country, industry))
    _, region, codes, names = _resolve(method, market, None, region, countries, industries)
    if len(codes) * len(names) > 1:
        raise InputError("This takes one country and one industry. `regwacc estimate` takes all.")
    return _with_blanks(method, codes[0], names[0], region)


def choices(market: Market, region: str) -> tuple[dict[str, str], list[str], list[str]]:
    """For a form: the newest edition's countries by code, its industries, and the regions."""
    rated, editions = market.country_names(), market.industries_by_edition(region)
    countries = dict(sorted(rated[max(rated)].items(), key=lambda pair: pair[1])) if rated else {}
    return countries, sorted(editions[max(editions)]) if editions else [], market.regions()


def _with_blanks(method: Method, country: str, industry: str, region: str) -> Method:
    blank = method.blank or method
    found = filled(blank, Open(country=country, industry=industry, region=region))
    return replace(found, path=method.path)


def prepare(progress: Progress = silent) -> None:
    """The first release did not read tax rates and premiums, so its loads are read again."""
    with reading() as connection:
        is_of_format_1 = has_unread_loads(connection)
    if is_of_format_1:
        from regwacc.intake.rebuilding import read_old_loads_again  # it loads pandas

        read_old_loads_again(progress)


def _resolve(
    method: Method,
    market: Market,
    year: int | None,
    region: str | None,
    countries: Sequence[str],
    industries: Sequence[str],
) -> tuple[int, str, list[str], list[str]]:
    """The year, the region, the countries' codes and the industries, as Damodaran names them."""
    own, rated = method.header.open, market.country_names()
    if own is None:
        raise InputError(f"{method.file} has no [open], so it takes no country or industry.")
    if not rated or not market.regions():
        when = " as of that time" if market.as_of else ""
        raise RegwaccError(
            f"Damodaran's workbooks are not loaded{when}. `regwacc refresh` pulls them."
        )
    region = _match("region", region or own.region or "Global", market.regions())
    editions = market.industries_by_edition(region)
    year = min(Period(max(editions)).year, market.today.year) if year is None else year
    year_range(year, year)
    asked = several(countries) or _or_ask("country", own.country)
    codes = [code for name in asked for code in _countries(name, rated, year)]
    every = sorted({name for names in editions.values() for name in names})
    names = []
    for name in several(industries) or _or_ask("industry", own.industry):
        if name.strip().lower() == ALL:
            names += sorted(editions[_edition_for(year, editions)])
        else:
            names.append(_match("industry", name, [*every, *market.industries()]))
    return year, region, list(dict.fromkeys(codes)), list(dict.fromkeys(names))


def _or_ask(what: str, default: str | None) -> list[str]:
    if default is None:
        raise InputError(f"Give --{what}, with a name or with all.")
    return [default]


def _edition_for(year: int, editions: Mapping[str, object]) -> str:
    return max((e for e in editions if e <= Period.of(year, 1)), default=min(editions))


def _countries(name: str, rated: dict[str, dict[str, str]], year: int) -> list[str]:
    if name.strip().lower() == ALL:
        return sorted(rated[_edition_for(year, rated)])
    names = {own: code for edition in rated.values() for code, own in edition.items()}
    known = {word.lower(): code for own, code in names.items() for word in (own, code)}
    if code := known.get(name.strip().lower()):
        return [code]
    if len([own for own in names if own.lower().startswith(f"{name.strip().lower()} (")]) > 1:
        raise _unknown("country", name, list(names))  # as with the two Congos
    from sources.countries import alpha_2

    if code := alpha_2({"uk": "gb"}.get(name.strip().lower(), name)):
        return [code]
    raise _unknown("country", name, list(names))


def _match(what: str, name: str, known: list[str]) -> str:
    wanted = " ".join(name.lower().split())
    found = next((own for own in known if " ".join(own.lower().split()) == wanted), None)
    if found is None:
        raise _unknown(what, name, list(dict.fromkeys(known)))
    return found


def _unknown(what: str, name: str, known: list[str]) -> InputError:
    by_lower, wanted = {own.lower(): own for own in known}, name.strip().lower()
    containing = [own for own in by_lower if wanted and wanted in own]
    near = [*containing, *get_close_matches(wanted, by_lower, 3, 0.6)]
    near = list(dict.fromkeys(near))[:5] or get_close_matches(wanted, by_lower, 3, 0)
    nearest = ", ".join(f'"{by_lower[own]}"' for own in near)
    return InputError(f'There is no {what} "{name}" in what is loaded. The nearest: {nearest}.')
