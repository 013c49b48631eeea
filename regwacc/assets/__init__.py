"""Turn a WACC into a price: the regulated asset base, what its owner earns, and annuities.

These modules follow the report on regulated assets and annuities by P. Sander, K. Lääts and M.
Kantšukov (2016), and cite its formula and table numbers. Rates are in per cent.
"""

from regwacc.assets.annuities import annuity, present_values, real_wacc, switch
from regwacc.assets.company import company_model, replacement_cover, revaluing_company_mirr
from regwacc.assets.earnings import dated_flows, earnings, yearly_flows
from regwacc.assets.projects import (
    break_even_date,
    charges,
    construction,
    revaluation,
    sum_of_years,
)
from regwacc.assets.returns import irr, mirr, npv, xirr, year_end_value
from regwacc.assets.schedules import Schedule, schedule

__all__ = [
    "Schedule", "annuity", "break_even_date", "charges", "company_model", "construction",
    "dated_flows", "earnings", "irr", "mirr", "npv", "present_values", "real_wacc",
    "replacement_cover", "revaluation", "revaluing_company_mirr", "schedule", "sum_of_years",
    "switch", "xirr", "year_end_value", "yearly_flows",
]  # fmt: skip
