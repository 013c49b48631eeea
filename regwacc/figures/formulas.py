"""From inputs to a WACC. Each formula stands here once; rates are in per cent."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Literal

import msgspec

from regwacc.figures.figure import Figure
from regwacc.figures.results import TITLES
from sources import units


class Formula(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The choices that a method's file makes."""

    wacc: Literal["no_tax", "pre_tax", "post_tax"]
    relever: Literal["no_tax", "with_tax"] = "no_tax"
    country_risk: Literal["added", "in_market_premium"] = "added"
    cite: str = ""


Step = tuple[Figure, str]  # a figure, and its formula in symbols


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


def _after_tax(figure: Figure, tax_pct: Figure | None) -> Figure:
    return figure * (1 - tax_pct / 100) if tax_pct else figure


def _plus(step: Step, inputs: Mapping[str, Figure], *extras: str) -> Step:
    figure, words = step
    for name in filter(inputs.__contains__, extras):
        figure, words = figure + inputs[name], f"{words} + {TITLES[name].lower()}"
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


def wacc(x: Mapping[str, Figure], formula: Formula) -> Step:
    """WACC = g · kd + (1 − g) · ke; before tax ke is grossed up, after tax kd is shielded."""
    debt, equity, kd, ke = x["cost_of_debt_pct"], x["cost_of_equity_pct"], "", ""
    if formula.wacc == "pre_tax":
        equity, ke = equity / (1 - x["tax_pct"] / 100), " / (1 − t)"
    elif formula.wacc == "post_tax":
        debt, kd = _after_tax(debt, x["tax_pct"]), " × (1 − t)"
    share = x["gearing_pct"] / 100
    words = f"gearing × cost of debt{kd} + (1 − gearing) × cost of equity{ke}"
    return share * debt + (1 - share) * equity, words


def calculate(
    inputs: Mapping[str, Figure], formula: Formula, label: str | Callable[[str], str] = "{}"
) -> dict[str, Figure]:
    """The inputs with the results, unrounded. A step that is among the inputs is taken as given.

    `label` makes a result's label from its name.
    """
    known, label_of = dict(inputs), label.format if isinstance(label, str) else label
    for name, step in (
        ("cost_of_debt_pct", cost_of_debt),
        ("equity_beta", equity_beta),
        ("cost_of_equity_pct", cost_of_equity),
        ("wacc_pct", wacc),
    ):
        if name not in known:
            figure, words = step(known, formula)
            known[name] = figure.named(label_of(name), rule=words, cite=formula.cite)
    return known


def unrounded_wacc(inputs: Mapping[str, Figure], formula: Formula) -> Decimal:
    value = calculate(inputs, formula)["wacc_pct"].value
    return Decimal("NaN") if value is None else value


def out_of_range(name: str, value: Decimal) -> str:
    """Why an input cannot have this value, or nothing."""
    if name in ("gearing_pct", "tax_pct"):
        if (doubt := units.doubt(name, value)) and doubt.is_clear:
            return doubt.about(value)
        return "" if 0 <= value < 100 else f"{value} must be from 0 to below 100"
    limit = 100 if name.endswith("_pct") else 20
    return f"{value} is not plausible" if name in TITLES and abs(value) > limit else ""
