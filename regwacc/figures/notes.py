"""Every kind of note on a figure or a set, with its wording.

A note is a kind with its subjects. A stored set's fingerprint uses those and not the text, so the
wording can be improved freely.
"""

from collections.abc import Iterable
from enum import Enum
from typing import Literal, NamedTuple

from regwacc.figures.wording import Advice, Phrase, Reader, facts, spans

Status = Literal["final", "provisional", "missing"]

GET_RATES = Advice(
    "`regwacc refresh` pulls it once it is published, and `regwacc import` takes a file."
)
GET_EDITIONS = Advice(
    "`regwacc refresh` pulls Damodaran's editions, and `regwacc import` takes his workbook."
)


class Wording(NamedTuple):
    text: str
    status: Status = "final"
    warning: bool = False
    advice: str = ""  # follows the text in the terminal
    for_reports: str | None = None  # in place of the text; if empty, reports leave the note out


class Kind(Enum):
    """The kinds of note. A text with no full stop is completed by the series it is about."""

    # On the data

    ON_A_FILE = Wording("{message}", warning=True)
    UNIT_IN_DOUBT = Wording("{doubt}.", warning=True)
    OBSERVATION_IN_DOUBT = Wording("taken as per cent, though it looks like {like}:", warning=True)
    DEBT_BELOW_RISK_FREE = Wording(
        "In {year}, the cost of debt is {points} basis points below the risk-free rate for "
        "{sectors}. A company can hardly borrow more cheaply than that.",
        warning=True,
    )
    NEGATIVE_BETA = Wording("below zero, which a beta hardly ever is:", warning=True)
    SLIPPED = Wording(
        "{label} is {value}, where the bundled figure for {near} is {theirs}; has a decimal point "
        "slipped?",
        warning=True,
    )
    STALE = Wording("stale data: the {publisher} has nothing after {last} for", warning=True)
    STANDSTILL = Wording(
        "the {publisher}'s rate stood still at {value} for {count} months, from {first} to {last}, "
        "so it may be no market rate for",
        warning=True,
    )
    PUBLISHERS_DISAGREE = Wording(
        "the ECB and the OECD disagree on {country}: {how}.", warning=True
    )
    BEHIND_THE_ARCHIVE = Wording(
        "The archive has entries that are missing from the warehouse. Their loads and withdrawals "
        "do not count here, and SQL does not show their sets and approvals.",
        warning=True,
        advice="`regwacc rebuild` brings them in.",
    )
    ENTRIES_LOST = Wording(
        "The journal goes on without its lost {entries}. Any load, withdrawal, stored version or "
        "approval that was recorded there no longer counts.",
        warning=True,
        advice="Check `regwacc loads` and `regwacc sets`, and do again what is missing. The files "
        "in out/ may still show it until `regwacc store` writes them again.",
    )
    UNREAD_LOADS = Wording(
        "This home's files were loaded by version 0.1, which could let a mislabelled edition or a "
        "back column win.",
        warning=True,
        advice="`regwacc rebuild` reads them by today's rules.",
    )

    # On an input

    NO_YEARLY_YIELD = Wording(
        "it needs {country}'s 10-year yield for all twelve months of {years}.",
        "missing",
        advice=GET_RATES,
    )
    NO_MONTHLY_YIELD = Wording(
        "it needs {country}'s 10-year yield for {months}.", "missing", advice=GET_RATES
    )
    OTHER_YIELDS = Wording("for {periods}, {instead} stand in for the {source}'s monthly yields of")
    NO_EURIBOR = Wording(
        "it needs {tenor} EURIBOR for all of {years}.", "missing", advice=GET_RATES
    )
    NO_OBSERVATIONS = Wording("it needs {name} for {periods}. {advice}", "missing")
    CUTS_A_PERIOD = Wording(
        "{name} is {frequency}, and the window {window} is not made of whole {units}.", "missing"
    )
    NOT_ENDED = Wording(
        "{name} for {periods} was loaded before that period had ended, so it may be an estimate or "
        "have a wrong date.",
        "provisional",
        warning=True,
    )
    WINDOW_WAS_OPEN = Wording(
        "{name} ends on {last}, and was loaded before the window closed on {end}.", "provisional"
    )
    OTHER_VALUES_SKIPPED = Wording(
        "this rule reads one value a year, and skips {count} of {name} for {years}.",
        warning=True,
        advice='The rule "average" reads them all.',
    )
    OTHER_FREQUENCY = Wording(
        "{name} has values of several frequencies in the window, and only the {frequency} ones are "
        "read.",
        warning=True,
    )
    UNEVEN_DAYS = Wording(
        "{name} has far more values in some months than in others, so those months weigh more.",
        warning=True,
    )
    MIXED_INDEX = Wording(
        "the two years of {name} come from different sources, whose base years may differ.",
        "provisional",
        warning=True,
    )
    ON_A_SERIES = Wording("{caution}")
    NO_EDITION = Wording("there is no {what} for {wanted} or earlier. {advice}", "missing")
    CARRIED = Wording(
        "carried from {found}, as there is no {what} for {wanted}. {advice}", "provisional"
    )
    NO_SERIES = Wording("the series {name} has no figures. {hint}", "missing")
    NO_RATING = Wording(
        "{country} has no rating for {wanted} or earlier.", "missing", advice=GET_EDITIONS
    )
    INTERPOLATED = Wording(
        "the corporate table has no {rating}; interpolated by notches between {above} and {below}."
    )
    NO_PEERS = Wording(
        "no euro country is known to be rated near {country} in {edition}.",
        "missing",
        advice=GET_RATES,
    )
    PEERS = Wording("the peers are {peers}.")
    BUNDLED_PEERS = Wording("the peers are {peers}, chosen among the {count} bundled ratings.")
    NO_BETA = Wording('there is no {what} for "{industry}" in {region}. {more}', "missing")
    TOO_FEW_BETAS = Wording(
        "only {found} of {wanted} years are there; missing: January {years}. {more}", "missing"
    )
    BETAS_CARRIED = Wording(
        "carried: the series ends in January {last}, so {first}–{last} ({found} of {wanted} years) "
        "stands in for {first_wanted}–{last_wanted}. {more}",
        "provisional",
    )
    BETAS_PARTIAL = Wording(
        "partial: {found} of {wanted} years; missing: January {years}. {more}", "provisional"
    )
    BETAS_ENOUGH = Wording(
        "{found} of {wanted} years, which the method takes as enough; missing: January {years}. "
        "{more}"
    )

    HIS_TAX_RATE = Wording(
        "from Damodaran's edition of {edition}, whose tax rates can be out of date.",
        advice="--set tax_pct=PCT gives another.",
    )
    ASSUMED = Wording("assumed, as the month has not come or is not loaded.", "provisional")
    NO_FIGURE = Wording(
        "it needs {what} for {wanted}, and an earlier one is never carried. {meaning}", "missing"
    )
    UNDECIDED = Wording(
        "the method's file has no decision that gives this for {year}; its decisions are "
        "for {years}.",
        "missing",
        advice="Add the regulator's as [[decisions]] in {file}, or try figures with --set.",
    )
    DECISION_CARRIED = Wording(
        "carried from the decision for {years}, as none in the method's file gives it for {year}.",
        "provisional",
    )
    MIDDLE_OF_THE_RANGE = Wording(
        "the range has no point estimate, so its middle is assumed.",
        "provisional",
        advice="Give it a point in the method's file.",
    )
    SECOND_HAND = Wording("second-hand, from someone else's copy and not the regulator's own text.")
    INFERRED = Wording("inferred, as the source does not state it.")

    # On a peer group

    NO_PRICES = Wording(
        "no prices for {window} are loaded; `regwacc import FILE --prices` must load those of",
        "missing",
        for_reports="there are no prices for {window} of",
    )
    MISSPELT_COMPANY = Wording(
        'no prices are loaded under the name "{name}". {hint}',
        "missing",
        advice="`regwacc import FILE --prices --as NAME` loads them under a name.",
    )
    NO_REGRESSION = Wording("{problem}", "missing")
    IS_THE_INDEX = Wording(
        "the prices of {name} are those of the index, {index}.",
        "missing",
        advice="Withdraw that load and import the company's own, or take it out of the group.",
    )
    PRICES_TOO_COARSE = Wording(
        "the prices of {name} or of {index} are only {found}, and the group takes {wanted} ones.",
        "missing",
        advice="Withdraw that load and import daily prices, or change the group's frequency.",
    )
    TOO_FEW_RETURNS = Wording(
        "{name} has {found} of about {expected} {frequency} returns, which is less than three "
        "quarters. It needs {absent}. {advice}",
        "missing",
    )
    PART_OF_THE_RETURNS = Wording(
        "{name} has {found} of about {expected} {frequency} returns, without {absent}. {advice}",
        "provisional",
    )
    NOT_JOINED = Wording(
        "two files of {name} have no day in common, so the return across them, at {day}, is left "
        "out.",
        advice="A download that overlaps both would join them.",
    )
    FILES_OF_TWO_SHARES = Wording(
        "{older} and {newer} are both loaded as {name}, but their returns differ on the days that "
        "they share. Are they one share, in one currency?",
        warning=True,
    )
    FILES_DISAGREE = Wording(
        "{older} and {newer} give {name} different returns on {day}, and {newer} is used, as it "
        "ends later or was loaded later.",
        warning=True,
        advice="If it is the wrong one, `regwacc withdraw {load}`.",
    )
    JOINED_AT_ONE_DAY = Wording(
        "{older} is joined to {newer} by a factor of {factor}, which cannot be checked, as they "
        "share only {day}. Both are taken to be true closes of {name}.",
        advice="A longer overlap would check it.",
    )
    FILE_CURRENCY_ASSUMED = Wording(
        "{file} states no currency, and is assumed to be in {currency}, like the other prices of"
    )
    SAME_PRICES = Wording("{names} have the same prices, so one share counts twice.", warning=True)
    ACCOUNTS_CLASH = Wording(
        "{name} is {value} for {period} in {file}, which is used, but {other} for {other_period} "
        "in {other_file}. Both are as of {day}.",
        warning=True,
        advice="Withdraw the load that is wrong.",
    )
    ON_PRICES = Wording("{doubt}", warning=True)
    PLAIN_CLOSES = Wording("the plain close is used, as no adjusted one covers the window, for")
    CONVERTED = Wording("converted from {source} to {target} at the ECB's rate of each day:")
    CURRENCY_ASSUMED = Wording("the currency is not known, and is assumed to be {assumed}, for")
    INDEX_CURRENCY_ASSUMED = Wording(
        "the currency of {index} is not known, and is assumed to be {currency} against"
    )
    NO_GEARING = Wording(
        "no gearing is dated within {window}. Import gearing_pct.NAME, or both net_debt.NAME and "
        "market_value.NAME, as own figures for",
        "missing",
        for_reports="no gearing is dated within {window} for",
    )
    MISSPELT_ACCOUNTS = Wording(
        'no accounts are loaded under the name "{name}". {hint}',
        "missing",
        advice="Import gearing_pct.{name}, or both net_debt.{name} and market_value.{name}.",
    )
    ACCOUNTS_GAP = Wording("no gearing is dated within {gap} for", "provisional")
    ACCOUNTS_BY_YEAR = Wording("accounts for a whole year count as of its 31 December, for")
    GEARING_OVER_DEBT = Wording("the gearing as given is used, and not the net debt, for")
    NO_MARKET_VALUE = Wording(
        "{name} has net debt but no market value for {periods}, so that is not used.", warning=True
    )
    IMPOSSIBLE_ACCOUNTS = Wording(
        "{name} has net debt of {debt} and a market value of {value} for {period}, which give no "
        "gearing.",
        "missing",
    )
    ALL_DEBT = Wording("{name} has a gearing of 100, so its beta cannot be unlevered.", "missing")
    ODD_GEARING = Wording(
        "{name} has a gearing of {value} on {day}; check the signs and units of its accounts.",
        warning=True,
    )
    TAX_CARRIED = Wording(
        "the tax rate is carried from {period}, as none is dated within {window}, for",
        "provisional",
    )
    TAX_TOO_LATE = Wording("the method's tax rate is used, as their own starts after {window}, for")
    UNLEVERED_OTHERWISE = Wording(
        "{name} for {periods} was unlevered {theirs}, but this method relevers {ours}, so the "
        "equity beta is not consistent with it.",
        warning=True,
        advice='Store it again as the method relevers, or use the rule "peer_beta".',
    )

    # On a set

    LEFT_OPEN = Wording(
        "This method leaves the {names} open.",
        "missing",
        advice="Give --country and --industry, or fill in [open] in a file that extends it.",
    )
    PROJECTION = Wording("This is a projection, and no rate in force. {assumed}")
    NO_PARTS = Wording(
        "The method gives the WACC of {sectors} directly, so it has no cost of debt or of equity."
    )
    FORMULA_SECOND_HAND = Wording("The formula is second-hand, and not from the regulator's text.")
    FORMULA_INFERRED = Wording("The formula is inferred from the printed results.")
    DECIDED_RATE = Wording(
        "The rate in force for {sector} is the decided {rate}, which is the applied WACC; the "
        "printed inputs give {ours}.",
        for_reports="The rate in force for {sector} is the decided {rate}, which is the applied "
        "WACC; the regulator's inputs, with no step rounded, give {ours}.",
    )
    DECIDED_RATE_SET_ASIDE = Wording(
        "The what-if sets aside the rate of {rate} that was decided for {sector}. Measure its "
        "effect from {ours}, which is what the inputs give without it.",
        warning=True,
    )
    DECISION_CHANGED = Wording(
        "This file changes what was decided for {years}, so this is not the rate in force."
    )
    SECTORS_CHANGED = Wording(
        "This file changes how the WACC of {sectors} is calculated, so that is not the rate in "
        "force."
    )
    IN_FORCE_BY_OWN_FILE = Wording(
        "That this is the rate in force for {year} is stated by {file}, and by no shipped method."
    )
    NOT_DECIDED = Wording(
        "The method's file has no decision for {year}, so these figures are not a rate in force."
    )
    SILENCED = Wording("{names} has no effect on {sector}, where a later step is given directly.")
    ONLY_OTHER_FORMS = Wording(
        "The formula does not use {names} here, so the method's own WACC does not move with that, "
        "only its other forms."
    )
    WHAT_IF = Wording("WHAT-IF: {changes} set by hand. This is not the method's result.")
    IDLE_WHAT_IF = Wording("The formula does not use {names} here, so that moves no WACC. {why}")
    IDLE_FOR_SOME = Wording("The WACC of {sectors} does not follow {name}. {why}")
    BLOCKED_WHAT_IF = Wording("The WACC does not follow {name} here, as {why}.")
    UNMOVED = Wording("No WACC moves, as {why}.")
    NOT_A_SHIFT = Wording(
        "{name}=+{value} sets it to {value}. To add that much, write {name}+={value}.",
        for_reports="",
    )
    NOT_RELEVERED = Wording(
        "For {sectors} the method gives the equity beta or the cost of equity directly, so that "
        "is not relevered: the gearing moves only the weights."
    )
    OWN_FIGURES = Wording("This set rests on own figures: {figures}.")
    TEMPLATE = Wording(
        "`regwacc status --year {year} --method {method} --template FILE` writes the {count} as a "
        "table to fill in and import.",
        for_reports="",
    )
    TRANSITION = Wording("In {year}, the applied WACC of {sector} is that of {takes}.")
    TRANSITION_GONE = Wording(
        "In {year}, the method that this one extends gives {sector} the WACC of {takes}. That "
        "transition is gone, as {takes} was removed, so the applied WACC of {sector} is its own."
    )
    ROWS_REVERSED = Wording("For {sectors}, the low row gives the higher WACC.")
    RANGES_REVERSED = Wording(
        "The low end of {names} gives the higher WACC. Each low row takes every input's low end, "
        "so the rows need not be the lowest and the highest WACC."
    )
    NOT_PUBLISHED = Wording(
        "No table was published for {year} under this method: these figures are what the method "
        "gives, not a rate in force."
    )
    NOT_AS_PUBLISHED = Wording(
        "The data here do not give the regulator's table, so this is not the rate in force: "
        "{figures}.",
        warning=True,
    )
    UNLIKE_THE_PAPER = Wording("{figure}: the paper prints {theirs}, and we get {ours}. {reason}")
    OF_THE_METHOD = Wording("{message}")
    BELOW_THE_MARKET = Wording(
        "The allowed cost of debt of {who} is below the market's {rate} % in {year} ({what})."
    )

    # On a past or stored set

    NOTHING_LOADED_THEN = Wording(
        "No load is known from that time, so only bundled figures are used. {since}", warning=True
    )
    STORED_ONE_DIFFERS = Wording(
        "The set that was stored at that time, version {version}, differs from this one: {how}.",
        warning=True,
        advice="`regwacc show {year} --method {method} --stored {version}` gives it.",
    )
    CANNOT_BE_TRACED = Wording(
        "The data and the rules of today do not give these stored figures again, so they cannot be "
        "traced to their sources.",
        warning=True,
    )

    WRONG_CLOCK = Wording(
        "A clock was wrong when these loads were made or withdrawn, or just afterwards, so they "
        "may count here too early or too late: {loads}.",
        warning=True,
        advice="`regwacc loads` gives their dates.",
    )
    RECORD_LOST = Wording(
        "This version's record, {file}, is missing or damaged. Its figures are as they were "
        "stored, and the tree behind them is not.",
        warning=True,
        advice="Put the file back from a backup.",
    )

    # On approval

    APPROVED = Wording("Version {version} was approved by {by} on {day}{reference}.")
    REVOKED = Wording("The approval of version {version} was revoked by {by} on {day}: {reason}")
    NOT_THE_APPROVED = Wording("This is not the approved set, which is version {version}.")
    FROM_THE_APPROVED = Wording(
        "The what-if starts from the method and the data of the approved version {version}."
    )
    OUT_OF_DATE = Wording(
        "The approved version {version} stays as it is, but with the data and the method as they "
        "now stand, {why}.",
        warning=True,
        advice="--current shows those figures.",
    )
    START_DIFFERS = Wording(
        "Even without the what-if, the data of version {version} no longer give its figures: "
        "{why}.",
        warning=True,
    )
    METHOD_UNREADABLE = Wording(
        "The method's file cannot be read, so it is not known whether it would give other figures "
        "now: {problem}",
        warning=True,
    )
    METHOD_GONE = Wording(
        "The file of {method}, {path}, is gone, so the method is taken as it was last stored.",
        warning=True,
    )
    ANOTHER_METHOD = Wording(
        "The sets that are stored as {method} are of another method than this file, so their "
        "approvals do not apply here. This file's sets go under the name {own}.",
        warning=True,
    )

    def note(
        self, series: str = "", lacks: Iterable["MissingFigure"] = (), **subjects: object
    ) -> "Note":
        """Return a note of this kind, with the subjects filled into its template."""
        text, status, warning, advice, for_reports = self.value
        for_reports = text if for_reports is None else for_reports
        phrase = Phrase(f"{text} {advice}", for_reports, **subjects)
        return Note(status, phrase, series, warning, tuple(lacks), self)


LESS_THAN_OFFICIAL = (
    Kind.SECOND_HAND, Kind.INFERRED, Kind.FORMULA_SECOND_HAND, Kind.FORMULA_INFERRED,
)  # fmt: skip
NOT_IN_FORCE = (
    Kind.NOT_PUBLISHED, Kind.NOT_DECIDED, Kind.DECISION_CHANGED, Kind.SECTORS_CHANGED,
    Kind.NOT_AS_PUBLISHED,
)  # fmt: skip
ON_WHAT_IFS = (
    Kind.WHAT_IF, Kind.NOT_A_SHIFT, Kind.IDLE_WHAT_IF, Kind.ONLY_OTHER_FORMS, Kind.BLOCKED_WHAT_IF,
    Kind.UNMOVED, Kind.NOT_RELEVERED, Kind.IDLE_FOR_SOME, Kind.DECIDED_RATE_SET_ASIDE,
)  # fmt: skip
CAUTIONS = (
    Kind.IN_FORCE_BY_OWN_FILE,
    Kind.ON_A_SERIES,
    Kind.CURRENCY_ASSUMED,
    Kind.FILE_CURRENCY_ASSUMED,
    Kind.JOINED_AT_ONE_DAY,
    Kind.INDEX_CURRENCY_ASSUMED,
    Kind.REVOKED,
    Kind.NOT_THE_APPROVED,
    Kind.FROM_THE_APPROVED,
    Kind.SECTORS_CHANGED,
    Kind.PROJECTION,
    Kind.HIS_TAX_RATE,
    Kind.OWN_FIGURES,
    Kind.DECISION_CHANGED,
    *ON_WHAT_IFS[1:],
    *LESS_THAN_OFFICIAL,
)


class MissingFigure(NamedTuple):
    """A figure that a set needs, identified by its series and period in a table of own figures."""

    series: str
    period: str
    can_be_typed: bool = True  # a rating or EURIBOR comes only in its publisher's file
    meaning: str = ""  # the method's description of what to supply, if any


class Note(NamedTuple):
    """A message that a reader needs about a figure or a set, as made by `Kind.note`."""

    status: Status
    text: str
    series: str = ""  # ends the text, so that notes on several series can be merged
    warning: bool = False
    lacks: tuple[MissingFigure, ...] = ()
    kind: Kind | None = None  # None for the text of a stored version

    @property
    def is_caution(self) -> bool:
        """Whether the note must accompany the figures wherever they are shown."""
        return self.status != "final" or self.warning or self.kind in CAUTIONS

    @property
    def is_doubt(self) -> bool:
        """Whether the note says that a figure may be in the wrong unit."""
        return self.kind in (Kind.UNIT_IN_DOUBT, Kind.OBSERVATION_IN_DOUBT, Kind.SLIPPED)

    def for_terminal(self) -> str:
        return f"Warning: {self.text}" if self.warning else str(self.text)

    def for_reports(self, reader: Reader) -> str:
        """Return the note's wording for a report, or "" if reports omit it."""
        is_users_own = self.kind in (Kind.OF_THE_METHOD, Kind.ON_A_FILE)
        text = str(self.text) if is_users_own else reader.sentence(self.text)
        return f"Warning: {text}" if self.warning else text

    def facts(self) -> object:
        """Return the note's kind and subjects without its wording, for a set's fingerprint."""
        return self.kind and self.kind.name, facts(self.text)


def loss_warnings(numbers: list[int]) -> list[Note]:
    """Return a warning about these lost journal entries, if there are any."""
    noun = "entry" if len(numbers) == 1 else "entries"
    return [Kind.ENTRIES_LOST.note(entries=f"{noun} {spans(numbers)}")] if numbers else []
