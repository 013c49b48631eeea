"""Estimate the cost of capital for any country and industry, using an open method.

An open method is one whose file leaves the country, industry and region to be filled in.
"""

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
from regwacc.sets.applicable import applicable_set
from regwacc.sets.choosing import AsOf, MethodChoice, moment
from regwacc.sets.derivation import Overrides, what_ifs, year_range
from regwacc.sets.parameter_set import ParameterSet
from warehouse.adoption import has_unread_loads
from warehouse.database import reading

DEFAULT = "estimate"
ALL = "all"


@dataclass
class Estimates(Tabular):
    """Estimated WACCs, with one row per country and industry."""

    method: Method
    year: int
    region: str
    rows: Records
    notes: list[str]
    only: ParameterSet | None  # the full set, if only one country and industry were requested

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
    """Estimate the WACC for every combination of the given countries and industries.

    Args:
        countries: Country codes or names, or `all` for every country.
        industries: Damodaran's industry names, in any letter case, or `all` for every industry.
        year: The year to estimate. By default, that of the newest January edition of the betas.
        region: The region whose industry figures are used. By default the method's, or else
            `Global`.
        method: A shipped method's name, the path of a method file, or a loaded method. It must have
            an `[open]` table. The default is `estimate`.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.
        progress: A function called with each progress message. By default nothing is reported.

    Returns:
        A table with one row per country and industry. For a single pair, its `only` is the full
        parameter set.

    Raises:
        InputError: If a country, industry or region is unknown, the method is not open, or another
            argument is invalid.
        RegwaccError: If Damodaran's workbooks are not loaded.
    """
    chosen = load_method(method)
    prepare(progress)
    with open_market(moment(as_of)) as market:
        year, region, codes, names = _resolve(chosen, market, year, region, countries, industries)
        first = _with_blanks(chosen, codes[0], names[0], region)
        if len(codes) == len(names) == 1:
            only = applicable_set(first, year, market, overrides)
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
    """Fill in an open method's country, industry and region.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. It must have
            an `[open]` table. The default is `estimate`.
        country: A country code or name. By default, the one in the method's file.
        industry: One of Damodaran's industry names. By default, the one in the method's file.
        region: The region whose industry figures are used. By default the method's, or else
            `Global`.
        progress: A function called with each progress message. By default nothing is reported.

    Returns:
        A method that can be passed to any function that takes one.

    Raises:
        InputError: If the method is not open, or a name is missing, unknown or `all`.
        RegwaccError: If Damodaran's workbooks are not loaded.
    """
    chosen = load_method(method)
    prepare(progress)
    with open_market() as market:
        return filled_in(chosen, market, country, industry, region)


def filled_in(
    method: Method, market: Market, country: str | None, industry: str | None, region: str | None
) -> Method:
    """Return an open method with one country, industry and region, validated against the data."""
    countries, industries = ([name] if name else [] for name in (country, industry))
    _, region, codes, names = _resolve(method, market, None, region, countries, industries)
    if len(codes) * len(names) > 1:
        raise InputError("This takes one country and one industry. `regwacc estimate` takes all.")
    return _with_blanks(method, codes[0], names[0], region)


def choices(market: Market, region: str) -> tuple[dict[str, str], list[str], list[str]]:
    """Return a form's options: the newest edition's countries by code, industries and regions."""
    rated, editions = market.country_names(), market.industries_by_edition(region)
    countries = dict(sorted(rated[max(rated)].items(), key=lambda pair: pair[1])) if rated else {}
    return countries, sorted(editions[max(editions)]) if editions else [], market.regions()


def _with_blanks(method: Method, country: str, industry: str, region: str) -> Method:
    blanks = Open(country=country, industry=industry, region=region)
    return replace(
        filled(method.blank or method, blanks),
        path=method.path,
        files=method.files,
        has_stored_name=method.has_stored_name,
    )


def prepare(progress: Progress = silent) -> None:
    """Reread any loads made by the first release, which skipped tax rates and premiums."""
    with reading() as connection:
        is_of_format_1 = has_unread_loads(connection)
    if is_of_format_1:
        from regwacc.intake.rebuilding import read_old_loads_again  # imports pandas

        read_old_loads_again(progress)


def _resolve(
    method: Method,
    market: Market,
    year: int | None,
    region: str | None,
    countries: Sequence[str],
    industries: Sequence[str],
) -> tuple[int, str, list[str], list[str]]:
    """Return the year, region, country codes and industries, under Damodaran's names for them."""
    defaults, rated = method.header.open, market.country_names()
    if defaults is None:
        raise InputError(f"{method.file} has no [open], so it takes no country or industry.")
    if not rated or not market.regions():
        when = " as of that time" if market.as_of else ""
        raise RegwaccError(
            f"Damodaran's workbooks are not loaded{when}. `regwacc refresh` pulls them."
        )
    region = _match("region", region or defaults.region or "Global", market.regions())
    editions = market.industries_by_edition(region)
    year = min(Period(max(editions)).year, market.today.year) if year is None else year
    year_range(year, year)
    requested = several(countries) or _require_default("country", defaults.country)
    codes = [code for name in requested for code in _countries(name, rated, year)]
    all_industries = sorted({name for names in editions.values() for name in names})
    names = []
    for name in several(industries) or _require_default("industry", defaults.industry):
        if name.strip().lower() == ALL:
            names += sorted(editions[_edition_for(year, editions)])
        else:
            names.append(_match("industry", name, [*all_industries, *market.industries()]))
    return year, region, list(dict.fromkeys(codes)), list(dict.fromkeys(names))


def _require_default(what: str, default: str | None) -> list[str]:
    if default is None:
        raise InputError(f"Give --{what}, with a name or with all.")
    return [default]


def _edition_for(year: int, editions: Mapping[str, object]) -> str:
    return max((e for e in editions if e <= Period.of(year, 1)), default=min(editions))


def _countries(name: str, rated: dict[str, dict[str, str]], year: int) -> list[str]:
    if name.strip().lower() == ALL:
        return sorted(rated[_edition_for(year, rated)])
    names = {full_name: code for edition in rated.values() for code, full_name in edition.items()}
    known = {word.lower(): code for full_name, code in names.items() for word in (full_name, code)}
    if code := known.get(name.strip().lower()):
        return [code]
    if (
        len(
            [
                full_name
                for full_name in names
                if full_name.lower().startswith(f"{name.strip().lower()} (")
            ]
        )
        > 1
    ):
        raise _unknown("country", name, list(names))  # as with the two Congos
    from sources.countries import alpha_2

    if code := alpha_2({"uk": "gb"}.get(name.strip().lower(), name)):
        return [code]
    raise _unknown("country", name, list(names))


def _match(what: str, name: str, known: list[str]) -> str:
    wanted = " ".join(name.lower().split())
    match = next((option for option in known if " ".join(option.lower().split()) == wanted), None)
    if match is None:
        raise _unknown(what, name, list(dict.fromkeys(known)))
    return match


def _unknown(what: str, name: str, known: list[str]) -> InputError:
    by_lower, wanted = {option.lower(): option for option in known}, name.strip().lower()
    containing = [option for option in by_lower if wanted and wanted in option]
    near = [*containing, *get_close_matches(wanted, by_lower, 3, 0.6)]
    near = list(dict.fromkeys(near))[:5] or get_close_matches(wanted, by_lower, 3, 0)
    nearest = ", ".join(f'"{by_lower[option]}"' for option in near)
    return InputError(f'There is no {what} "{name}" in what is loaded. The nearest: {nearest}.')
