"""From inputs to a WACC. Each formula stands here once; rates are in per cent."""

from collections.abc import Callable, Container, Mapping
from decimal import Decimal
from typing import Annotated, Literal

import msgspec

from regwacc.figures.figure import Figure
from regwacc.figures.results import TITLES
from regwacc.figures.wording import InputName, Reader
from sources.tables import units

TaxBasis = Literal["vanilla", "pre_tax", "post_tax"]
Terms = Literal["nominal", "real"]
Certainty = Literal["official", "second-hand", "inferred"]
StepName = Literal["cost_of_debt_pct", "equity_beta", "cost_of_equity_pct"]

BASES: dict[TaxBasis, str] = {
    "vanilla": "vanilla",
    "pre_tax": "before tax",
    "post_tax": "after tax",
}


class Formula(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The choices that a method's file makes."""

    wacc: Literal["no_tax", "vanilla", "pre_tax", "post_tax"]
    relever: Literal["no_tax", "with_tax"] = "no_tax"
    country_risk: Literal["added", "in_market_premium"] = "added"
    terms: Terms | None = None  # of the WACC; nominal unless the file says
    input_terms: Terms = "nominal"
    round: dict[StepName, Annotated[int, msgspec.Meta(ge=0, le=10)]] = {}  # before use
    cite: str = ""
    certainty: Certainty | None = None

    @property
    def tax_basis(self) -> TaxBasis:
        return "vanilla" if self.wacc == "no_tax" else self.wacc

    @property
    def wacc_terms(self) -> Terms:
        return self.terms or "nominal"

    @property
    def basis(self) -> str:
        """What the WACC is, in words."""
        return f"{self.wacc_terms}, {BASES[self.tax_basis]}"

    def arithmetic(self) -> tuple[object, ...]:
        """Two formulas with the same give the same figures."""
        terms = self.wacc_terms, self.input_terms
        return self.tax_basis, self.relever, self.country_risk, terms, sorted(self.round.items())


Step = tuple[Figure, str]  # a figure, and its formula in symbols
Labels = str | Callable[[str], str]

IN_WORDS = {name: Reader().words(InputName(name)) for name in TITLES}
RF_AND_RC = ["risk_free_pct", "country_premium_pct"]
FISHER: dict[Terms, str] = {
    "nominal": "(1 + {}) × (1 + inflation) − 1",
    "real": "(1 + {}) / (1 + inflation) − 1",
}


def unlever(
    equity_beta: Figure,
    debt_to_equity: Figure,
    tax_pct: Figure | None = None,
    debt_beta: Figure | None = None,
) -> Figure:
    """βa = (βe + βd · L) / (1 + L), where L = (1 − t) · D/E."""
    leverage = _after_tax(debt_to_equity, tax_pct)
    return (equity_beta + debt_beta * leverage if debt_beta else equity_beta) / (1 + leverage)


def relever(
    asset_beta: Figure,
    debt_to_equity: Figure,
    tax_pct: Figure | None = None,
    debt_beta: Figure | None = None,
) -> Figure:
    """βe = βa · (1 + L) − βd · L. With no tax and no debt beta, this is Miller's formula."""
    leverage = _after_tax(debt_to_equity, tax_pct)
    levered = asset_beta * (1 + leverage)
    return levered - debt_beta * leverage if debt_beta else levered


def debt_to_equity(gearing_pct: Figure) -> Figure:
    """D/E = g / (100 − g)."""
    return gearing_pct / (100 - gearing_pct)


def gearing(debt_to_equity: Figure) -> Figure:
    """g = 100 · (D/E) / (1 + D/E)."""
    return debt_to_equity * 100 / (1 + debt_to_equity)


def _after_tax(figure: Figure, tax_pct: Figure | None) -> Figure:
    return figure * (1 - tax_pct / 100) if tax_pct else figure


def _plus(step: Step, inputs: Mapping[str, Figure], *extras: str) -> Step:
    figure, words = step
    for name in filter(inputs.__contains__, extras):
        figure, words = figure + inputs[name], f"{words} + {IN_WORDS[name]}"
    return figure, words


def cost_of_debt(x: Mapping[str, Figure], formula: Formula) -> Step:
    """kd = Rf + Rc + debt premium; or a base rate such as EURIBOR in place of Rf + Rc."""
    if "debt_base_pct" in x:
        base = x["debt_base_pct"], "base rate"
    else:
        base = x["risk_free_pct"] + x["country_premium_pct"], "Rf + Rc"
    return _plus(base, x, "debt_premium_pct", "issuance_cost_pct")


def equity_beta(x: Mapping[str, Figure], formula: Formula) -> Step:
    """The asset beta, relevered at the method's gearing."""
    tax = x["tax_pct"] if formula.relever == "with_tax" else None
    leverage = "(1 − t) × D/E" if tax else "D/E"
    words = f"asset beta × (1 + {leverage})"
    if "debt_beta" in x:
        words += f" − debt beta × {leverage}"
    beta = relever(x["asset_beta"], debt_to_equity(x["gearing_pct"]), tax, x.get("debt_beta"))
    return beta, words


def cost_of_equity(x: Mapping[str, Figure], formula: Formula) -> Step:
    """ke = Rf + Rc + βe · market premium; or with Rc inside the market premium."""
    country, rc = x["country_premium_pct"], "Rc"
    for name, word in ("country_equity_scale", "scale"), ("country_exposure", "exposure"):
        if name in x:
            country, rc = country * x[name], f"{rc} × {word}"
    rf, beta, premium = x["risk_free_pct"], x["equity_beta"], x["market_premium_pct"]
    if formula.country_risk == "in_market_premium":
        capm = rf + beta * (premium + country), f"Rf + equity beta × (market premium + {rc})"
    else:
        capm = rf + country + beta * premium, f"Rf + {rc} + equity beta × market premium"
    return _plus(capm, x, "size_premium_pct", "liquidity_premium_pct")


def wacc(x: Mapping[str, Figure], formula: Formula, basis: TaxBasis | None = None) -> Step:
    """WACC = g · kd + (1 − g) · ke; before tax ke is grossed up, after tax kd is shielded.

    It is worked out in the inputs' terms, and then put in the WACC's own.
    """
    debt, equity, kd, ke = x["cost_of_debt_pct"], x["cost_of_equity_pct"], "", ""
    basis = basis or formula.tax_basis
    if basis == "pre_tax":
        equity, ke = equity / (1 - x["tax_pct"] / 100), " / (1 − t)"
    elif basis == "post_tax":
        debt, kd = _after_tax(debt, x["tax_pct"]), " × (1 − t)"
    share = x["gearing_pct"] / 100
    figure = share * debt + (1 - share) * equity
    words = f"gearing × cost of debt{kd} + (1 − gearing) × cost of equity{ke}"
    if formula.wacc_terms != formula.input_terms:
        figure = in_terms(formula.wacc_terms, figure, x["inflation_pct"])
        words = FISHER[formula.wacc_terms].format(words)
    return _plus((figure, words), x, "wacc_addition_pct")


def in_terms(terms: Terms, rate_pct: Figure, inflation_pct: Figure) -> Figure:
    """From the other terms, by Fisher: 1 + nominal = (1 + real) · (1 + inflation)."""
    prices = 1 + inflation_pct / 100
    growth = 100 + rate_pct
    return (growth / prices if terms == "real" else growth * prices) - 100


def market_premium(x: Mapping[str, Figure], formula: Formula) -> Step:
    return x["total_market_return_pct"] - x["risk_free_pct"], "total market return − Rf"


def inputs_read(given: Container[str], formula: Formula) -> list[str]:
    """The inputs that the WACC takes, or would take, where these inputs and steps are given."""
    names = ["gearing_pct", "wacc_addition_pct"]
    if formula.tax_basis != "vanilla":
        names.append("tax_pct")
    if formula.wacc_terms != formula.input_terms:
        names.append("inflation_pct")
    if "cost_of_debt_pct" in given:
        names.append("cost_of_debt_pct")
    else:
        base = ["debt_base_pct"] if "debt_base_pct" in given else RF_AND_RC
        names += [*base, "debt_premium_pct", "issuance_cost_pct"]
    if "cost_of_equity_pct" in given:
        return [*names, "cost_of_equity_pct"]
    names += [*RF_AND_RC, "country_equity_scale", "country_exposure"]
    names += ["size_premium_pct", "liquidity_premium_pct"]
    by_total = "total_market_return_pct" in given and "market_premium_pct" not in given
    names.append("total_market_return_pct" if by_total else "market_premium_pct")
    if "equity_beta" in given:
        return [*names, "equity_beta"]
    if formula.relever == "with_tax":
        names.append("tax_pct")
    return [*names, "asset_beta", "debt_beta"]


def calculate(
    inputs: Mapping[str, Figure], formula: Formula, label: Labels = "{}"
) -> dict[str, Figure]:
    """The inputs with the results, unrounded. A step that is among the inputs is taken as given.

    `label` makes a result's label from its name.
    """
    known = dict(inputs)
    has_total_return = "total_market_return_pct" in known and "risk_free_pct" in known
    can_relever = "asset_beta" in known and ("tax_pct" in known or formula.relever == "no_tax")
    for name, step, is_possible in (
        ("market_premium_pct", market_premium, has_total_return),
        ("cost_of_debt_pct", cost_of_debt, True),
        ("equity_beta", equity_beta, can_relever),
        ("cost_of_equity_pct", cost_of_equity, True),
        ("wacc_pct", wacc, True),
    ):
        if name not in known and is_possible:
            known[name] = _named(name, step(known, formula), formula, label)
    return known


def other_forms(
    x: Mapping[str, Figure], formula: Formula, label: Labels = "{}"
) -> dict[str, Figure]:
    """Of what `calculate` gave: the WACC on each basis that its tax and inflation rates allow."""
    steps: dict[str, Step] = {}
    for basis in BASES:
        if basis == formula.tax_basis:
            steps[f"wacc_{basis}_pct"] = x["wacc_pct"], "the WACC itself"
        elif basis == "vanilla" or "tax_pct" in x:
            steps[f"wacc_{basis}_pct"] = wacc(x, formula, basis)
    for terms, words in FISHER.items():
        if terms == formula.wacc_terms:
            steps[f"{terms}_wacc_pct"] = x["wacc_pct"], "the WACC itself"
        elif "inflation_pct" in x:
            converted = in_terms(terms, x["wacc_pct"], x["inflation_pct"])
            steps[f"{terms}_wacc_pct"] = converted, words.format("WACC")
    ours = msgspec.structs.replace(formula, cite="", certainty=None)  # no regulator's formulas
    return {name: _named(name, step, ours, label) for name, step in steps.items()}


def _named(name: str, step: Step, formula: Formula, label: Labels) -> Figure:
    figure, words = step
    for rounded, places in formula.round.items():
        if rounded == name:
            figure, words = figure.rounded(places), f"{words}, rounded to {places} places"
    label_of = label.format if isinstance(label, str) else label
    return figure.named(label_of(name), rule=words, cite=cited(formula.cite, formula.certainty))


def cited(cite: str, certainty: Certainty | None) -> str:
    """A citation, which says so if it is less than official."""
    return cite if certainty in (None, "official") else f"{cite} ({certainty})".strip()


def unrounded_wacc(inputs: Mapping[str, Figure], formula: Formula) -> Decimal:
    value = calculate(inputs, formula)["wacc_pct"].value
    return Decimal("NaN") if value is None else value


def out_of_range(name: str, value: Decimal) -> str:
    """Why an input cannot have this value, or nothing."""
    if name in ("gearing_pct", "tax_pct"):
        if (doubt := units.doubt(name, value)) and doubt.is_clear:
            return doubt.about(value)
        return "" if 0 <= value < 100 else f"{value} must be from 0 to below 100"
    if name == "inflation_pct" and value <= -100:
        return f"{value} is not plausible"
    limit = 100 if name.endswith("_pct") else 20
    return f"{value} is not plausible" if name in TITLES and abs(value) > limit else ""
