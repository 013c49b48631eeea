"""The single registry of a set's inputs and results, which every table, file and report reads."""

from collections.abc import Container
from typing import Literal, NamedTuple


class Field(NamedTuple):
    """The description of one input or result."""

    name: str
    title: str
    # A step is calculated unless it is given. A form is the WACC on another basis.
    role: Literal["input", "step", "result", "form"] = "input"
    required: bool = False  # a method's file must give it if the formula uses it
    heading: str = ""  # its column heading; an input with none is listed below the table
    part: Literal["debt", "equity", "both", "wacc"] = "wacc"  # what it goes into
    nudge: str = ""  # the step by which sensitivity is shown
    layer: str = ""  # a rate's layer in the chart of the WACC's composition

    @property
    def is_per_cent(self) -> bool:
        return self.name.endswith("_pct")


# In the order of the formula.
_FIELDS = (
    Field("risk_free_pct", "Risk-free rate", "input", True, "Rf", "both", "0.5", "Base rate"),
    Field("country_premium_pct", "Country premium", "input", True, "Rc", "both", "0.5",
          "Country premium"),
    Field("debt_base_pct", "Base rate for debt", "input", False, "Base\nrate", "debt", "0.5",
          "Base rate"),
    Field("debt_premium_pct", "Debt premium", "input", True, "Debt\npremium", "debt", "0.5",
          "Debt premium"),
    Field("issuance_cost_pct", "Issuance cost", "input", False, "Issue\ncost", "debt", "0.1",
          "Debt premium"),
    Field("cost_of_debt_pct", "Cost of debt", "step", False, "Cost of\ndebt", "debt", "0.5",
          "Cost of debt"),
    Field("total_market_return_pct", "Total market return", "input", False, "", "equity", "0.5"),
    Field("market_premium_pct", "Market premium", "input", True, "", "equity", "0.5",
          "Equity premium"),
    Field("asset_beta", "Asset beta", "input", True, "Asset\nbeta", "equity", "0.05"),
    Field("debt_beta", "Debt beta", "input", False, "Debt\nbeta", "equity", "0.05"),
    Field("equity_beta", "Equity beta", "step", False, "Equity\nbeta", "equity", "0.1"),
    Field("country_equity_scale", "Country premium's scale for equity", "input", False,
          "Scale\nof Rc", "equity", "0.25"),
    Field("country_exposure", "Exposure to country risk", "input", False, "Country\nexposure",
          "equity", "0.25"),
    Field("size_premium_pct", "Size premium", "input", False, "Size\npremium", "equity", "0.5",
          "Equity premium"),
    Field("liquidity_premium_pct", "Liquidity premium", "input", False, "Liquidity\npremium",
          "equity", "0.5", "Equity premium"),
    Field("cost_of_equity_pct", "Cost of equity", "step", False, "Cost of\nequity", "equity", "0.5",
          "Cost of equity"),
    Field("gearing_pct", "Gearing", "input", True, nudge="10"),
    Field("tax_pct", "Tax rate", "input", True, nudge="5"),
    Field("inflation_pct", "Inflation", nudge="0.5"),
    Field("wacc_addition_pct", "Addition to the WACC", heading="Added", nudge="0.1"),
    Field("wacc_pct", "WACC", "result", heading="WACC"),
    Field("applied_wacc_pct", "Applied WACC", "result"),
    Field("wacc_vanilla_pct", "Vanilla WACC", "form", heading="Vanilla"),
    Field("wacc_pre_tax_pct", "WACC before tax", "form", heading="Before\ntax"),
    Field("wacc_post_tax_pct", "WACC after tax", "form", heading="After\ntax"),
    Field("nominal_wacc_pct", "Nominal WACC", "form", heading="Nominal"),
    Field("real_wacc_pct", "Real WACC", "form", heading="Real"),
)  # fmt: skip

FIELDS = {field.name: field for field in _FIELDS}
INPUTS = {name: field for name, field in FIELDS.items() if field.role == "input"}
STEPS = {name: field.title for name, field in FIELDS.items() if field.role == "step"}
RESULTS = {name: field.title for name, field in FIELDS.items() if field.role in ("step", "result")}
FORMS = {name: field.title for name, field in FIELDS.items() if field.role == "form"}
TITLES = {name: field.title for name, field in INPUTS.items()} | RESULTS | FORMS
WACC = "wacc_pct"
# A WACC that a rule or a decision gives has no parts. Inflation still gives it in the other terms.
WITH_A_GIVEN_WACC = "inflation_pct", WACC
# A file from before these were inputs may have given their names to helpers of its own.
LATER_INPUTS = ("total_market_return_pct", "inflation_pct", "wacc_addition_pct")
# Every row has these, and has them first, so that a program may rely on their positions.
COLUMNS = tuple(name for name, field in FIELDS.items() if field.required or name in RESULTS)


def fields_among(names: Container[str]) -> list[Field]:
    return [field for field in _FIELDS if field.name in names]
