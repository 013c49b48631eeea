"""The formulas from the inputs to a WACC. Each is defined once here, and rates are in per cent."""

from collections.abc import Callable, Container, Mapping
from decimal import Decimal
from typing import Annotated, Literal

import msgspec

from regwacc.figures.figure import Figure
from regwacc.figures.results import TITLES, WACC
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
    """The choices of formula that a method's file makes."""

    wacc: Literal["no_tax", "vanilla", "pre_tax", "post_tax"]
    relever: Literal["no_tax", "with_tax"] = "no_tax"
    country_risk: Literal["added", "in_market_premium"] = "added"
    terms: Terms | None = None  # the WACC's terms, nominal by default
    input_terms: Terms = "nominal"
    round: dict[StepName, Annotated[int, msgspec.Meta(ge=0, le=10)]] = {}  # applied before use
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
        """The WACC's terms and tax basis in words, such as "nominal, before tax"."""
        return f"{self.wacc_terms}, {BASES[self.tax_basis]}"

    def arithmetic(self) -> tuple[object, ...]:
        """Return a key that is equal for two formulas if they give the same figures."""
        terms = self.wacc_terms, self.input_terms
        return self.tax_basis, self.relever, self.country_risk, terms, sorted(self.round.items())


Step = tuple[Figure, str]  # a figure, and its formula in symbols
Labels = str | Callable[[str], str]

IN_WORDS = {name: Reader().words(InputName(name)) for name in TITLES}
PRIOR = Decimal(1), Decimal("0.5")  # the mean and the standard deviation of Vasicek's prior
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
    """Return βa = (βe + βd · L) / (1 + L), where L = (1 − t) · D/E."""
    leverage = _after_tax(debt_to_equity, tax_pct)
    return (equity_beta + debt_beta * leverage if debt_beta else equity_beta) / (1 + leverage)


def relever(
    asset_beta: Figure,
    debt_to_equity: Figure,
    tax_pct: Figure | None = None,
    debt_beta: Figure | None = None,
) -> Figure:
    """Return βe = βa · (1 + L) − βd · L, where L = (1 − t) · D/E.

    With no tax and no debt beta, this is Miller's formula.
    """
    leverage = _after_tax(debt_to_equity, tax_pct)
    levered = asset_beta * (1 + leverage)
    return levered - debt_beta * leverage if debt_beta else levered


def blume(equity_beta: Figure) -> Figure:
    """Return ⅔ · βe + ⅓."""
    return (equity_beta * 2 + 1) / 3


def vasicek(
    equity_beta: Figure, standard_error: Figure, prior: tuple[Decimal, Decimal] = PRIOR
) -> Figure:
    """Return (βe · σ² + μ · s²) / (σ² + s²), for a prior with the mean μ and the deviation σ."""
    mean, variance, squared_error = prior[0], prior[1] ** 2, standard_error**2
    return (equity_beta * variance + squared_error * mean) / (variance + squared_error)


def debt_to_equity(gearing_pct: Figure) -> Figure:
    """Return D/E = g / (100 − g)."""
    return gearing_pct / (100 - gearing_pct)


def gearing(debt_to_equity: Figure) -> Figure:
    """Return g = 100 · (D/E) / (1 + D/E)."""
    return debt_to_equity * 100 / (1 + debt_to_equity)


def _after_tax(figure: Figure, tax_pct: Figure | None) -> Figure:
    return figure * (1 - tax_pct / 100) if tax_pct else figure


def _plus(step: Step, inputs: Mapping[str, Figure], *extras: str) -> Step:
    figure, text = step
    for name in filter(inputs.__contains__, extras):
        figure, text = figure + inputs[name], f"{text} + {IN_WORDS[name]}"
    return figure, text


def cost_of_debt(x: Mapping[str, Figure], formula: Formula) -> Step:
    """Return kd = Rf + Rc + debt premium. A base rate such as EURIBOR may replace Rf + Rc."""
    if "debt_base_pct" in x:
        base = x["debt_base_pct"], "base rate"
    else:
        base = x["risk_free_pct"] + x["country_premium_pct"], "Rf + Rc"
    return _plus(base, x, "debt_premium_pct", "issuance_cost_pct")


def equity_beta(x: Mapping[str, Figure], formula: Formula) -> Step:
    """Return the asset beta relevered at the method's gearing."""
    tax = x["tax_pct"] if formula.relever == "with_tax" else None
    leverage = "(1 − t) × D/E" if tax else "D/E"
    text = f"asset beta × (1 + {leverage})"
    if "debt_beta" in x:
        text += f" − debt beta × {leverage}"
    beta = relever(x["asset_beta"], debt_to_equity(x["gearing_pct"]), tax, x.get("debt_beta"))
    return beta, text


def cost_of_equity(x: Mapping[str, Figure], formula: Formula) -> Step:
    """Return ke = Rf + Rc + βe · market premium, or the variant with Rc inside the premium."""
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
    """Return WACC = g · kd + (1 − g) · ke.

    Before tax, ke is grossed up; after tax, kd is reduced by the tax shield. The WACC is calculated
    in the inputs' terms (nominal or real), and then converted to its own.
    """
    debt, equity, kd, ke = x["cost_of_debt_pct"], x["cost_of_equity_pct"], "", ""
    basis = basis or formula.tax_basis
    if basis == "pre_tax":
        equity, ke = equity / (1 - x["tax_pct"] / 100), " / (1 − t)"
    elif basis == "post_tax":
        debt, kd = _after_tax(debt, x["tax_pct"]), " × (1 − t)"
    share = x["gearing_pct"] / 100
    figure = share * debt + (1 - share) * equity
    text = f"gearing × cost of debt{kd} + (1 − gearing) × cost of equity{ke}"
    if formula.wacc_terms != formula.input_terms:
        figure = in_terms(formula.wacc_terms, figure, x["inflation_pct"])
        text = FISHER[formula.wacc_terms].format(text)
    return _plus((figure, text), x, "wacc_addition_pct")


def in_terms(terms: Terms, rate_pct: Figure, inflation_pct: Figure) -> Figure:
    """Convert a rate into `terms` by Fisher: 1 + nominal = (1 + real) · (1 + inflation)."""
    prices = 1 + inflation_pct / 100
    growth = 100 + rate_pct
    return (growth / prices if terms == "real" else growth * prices) - 100


def market_premium(x: Mapping[str, Figure], formula: Formula) -> Step:
    return x["total_market_return_pct"] - x["risk_free_pct"], "total market return − Rf"


def inputs_read(given: Container[str], formula: Formula) -> list[str]:
    """Return the inputs that the WACC uses, or would use, when these inputs and steps are given."""
    if WACC in given:
        return [WACC]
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
    """Return the inputs together with the unrounded results.

    A step that is among the inputs is taken as given. `label` is a format string or function that
    makes a result's label from its name.
    """
    figures = dict(inputs)
    if WACC in figures:
        return figures
    has_total_return = "total_market_return_pct" in figures and "risk_free_pct" in figures
    can_relever = "asset_beta" in figures and ("tax_pct" in figures or formula.relever == "no_tax")
    for name, step, is_possible in (
        ("market_premium_pct", market_premium, has_total_return),
        ("cost_of_debt_pct", cost_of_debt, True),
        ("equity_beta", equity_beta, can_relever),
        ("cost_of_equity_pct", cost_of_equity, True),
        ("wacc_pct", wacc, True),
    ):
        if name not in figures and is_possible:
            figures[name] = _named(name, step(figures, formula), formula, label)
    return figures


def other_forms(
    x: Mapping[str, Figure], formula: Formula, label: Labels = "{}"
) -> dict[str, Figure]:
    """Return the WACC on each basis that the tax and inflation rates allow.

    `x` is the result of `calculate`.
    """
    steps: dict[str, Step] = {}
    for basis in BASES:
        if basis == formula.tax_basis:
            steps[f"wacc_{basis}_pct"] = x["wacc_pct"], "the WACC itself"
        elif "cost_of_debt_pct" in x and (basis == "vanilla" or "tax_pct" in x):
            steps[f"wacc_{basis}_pct"] = wacc(x, formula, basis)
    for terms, text in FISHER.items():
        if terms == formula.wacc_terms:
            steps[f"{terms}_wacc_pct"] = x["wacc_pct"], "the WACC itself"
        elif "inflation_pct" in x:
            converted = in_terms(terms, x["wacc_pct"], x["inflation_pct"])
            steps[f"{terms}_wacc_pct"] = converted, text.format("WACC")
    ours = msgspec.structs.replace(formula, cite="", certainty=None)  # not the regulator's own
    return {name: _named(name, step, ours, label) for name, step in steps.items()}


def _named(name: str, step: Step, formula: Formula, label: Labels) -> Figure:
    figure, text = step
    for rounded, places in formula.round.items():
        if rounded == name:
            figure, text = figure.rounded(places), f"{text}, rounded to {places} places"
    label_of = label.format if isinstance(label, str) else label
    return figure.named(label_of(name), rule=text, cite=cited(formula.cite, formula.certainty))


def cited(cite: str, certainty: Certainty | None) -> str:
    """Return a citation, followed by its certainty if that is less than official."""
    return cite if certainty in (None, "official") else f"{cite} ({certainty})".strip()


def unrounded_wacc(inputs: Mapping[str, Figure], formula: Formula) -> Decimal:
    """Return the WACC before its final rounding, or NaN if it is missing."""
    value = calculate(inputs, formula)["wacc_pct"].value
    return Decimal("NaN") if value is None else value


def out_of_range(name: str, value: Decimal) -> str:
    """Return the reason why an input cannot have this value, or "" if it can."""
    if name in ("gearing_pct", "tax_pct"):
        if (doubt := units.doubt(name, value)) and doubt.is_clear:
            return doubt.about(value)
        return "" if 0 <= value < 100 else f"{value} must be from 0 to below 100"
    if name == "inflation_pct" and value <= -100:
        return f"{value} is not plausible"
    limit = 100 if name.endswith("_pct") else 20
    return f"{value} is not plausible" if name in TITLES and abs(value) > limit else ""
