"""A regulator's cost of capital from public market data, with every digit traced.

The names here are the public API. Each loads what it needs on first use, so that importing the
package costs nothing.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from regwacc import moved
from regwacc.errors import InputError, RegwaccError

if TYPE_CHECKING:
    from regwacc.analysis.backtest import backtest_outlook as backtest_outlook
    from regwacc.analysis.check import check_methods as check_methods
    from regwacc.analysis.compare import compare_regulators as compare_regulators
    from regwacc.analysis.diff import diff_sets as diff_sets
    from regwacc.analysis.estimate import estimate_wacc as estimate_wacc
    from regwacc.analysis.estimate import open_method as open_method
    from regwacc.analysis.explain import explain_wacc as explain_wacc
    from regwacc.analysis.outlook import project_outlook as project_outlook
    from regwacc.analysis.outlook import project_set as project_set
    from regwacc.analysis.sql import query as query
    from regwacc.analysis.sql import run_sql as run_sql
    from regwacc.analysis.status import data_status as data_status
    from regwacc.assets.pricing import annuity_charges as annuity_charges
    from regwacc.assets.pricing import asset_charges as asset_charges
    from regwacc.evidence.beta_study import estimate_betas as estimate_betas
    from regwacc.evidence.debt import crosscheck_debt as crosscheck_debt
    from regwacc.intake.importing import import_data as import_data
    from regwacc.intake.loads import list_loads as list_loads
    from regwacc.intake.rebuilding import rebuild_warehouse as rebuild_warehouse
    from regwacc.intake.withdrawing import withdraw_loads as withdraw_loads
    from regwacc.method.catalogue import list_methods as list_methods
    from regwacc.method.catalogue import method_text as method_text
    from regwacc.method.file import load_method as load_method
    from regwacc.report.asset_workbook import write_asset_workbook as write_asset_workbook
    from regwacc.report.beta_chart import write_beta_chart as write_beta_chart
    from regwacc.report.comparison import write_comparison as write_comparison
    from regwacc.report.rendering import write_report as write_report
    from regwacc.report.template import write_template as write_template
    from regwacc.sets.choosing import derive as derive
    from regwacc.sets.parameter_set import ParameterSet as ParameterSet
    from regwacc.sets.stored import stored_set as stored_set

_HOMES = {
    "ParameterSet": "sets.parameter_set",
    "annuity_charges": "assets.pricing",
    "asset_charges": "assets.pricing",
    "backtest_outlook": "analysis.backtest",
    "check_methods": "analysis.check",
    "compare_regulators": "analysis.compare",
    "crosscheck_debt": "evidence.debt",
    "data_status": "analysis.status",
    "derive": "sets.choosing",
    "diff_sets": "analysis.diff",
    "estimate_betas": "evidence.beta_study",
    "estimate_wacc": "analysis.estimate",
    "explain_wacc": "analysis.explain",
    "import_data": "intake.importing",
    "list_loads": "intake.loads",
    "list_methods": "method.catalogue",
    "load_method": "method.file",
    "method_text": "method.catalogue",
    "open_method": "analysis.estimate",
    "project_outlook": "analysis.outlook",
    "project_set": "analysis.outlook",
    "query": "analysis.sql",
    "rebuild_warehouse": "intake.rebuilding",
    "run_sql": "analysis.sql",
    "stored_set": "sets.stored",
    "withdraw_loads": "intake.withdrawing",
    "write_asset_workbook": "report.asset_workbook",
    "write_beta_chart": "report.beta_chart",
    "write_comparison": "report.comparison",
    "write_report": "report.rendering",
    "write_template": "report.template",
}
__all__ = ["InputError", "RegwaccError"]
__all__ += list(_HOMES)

sys.meta_path.insert(0, moved.OldPaths())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("regwacc")
    if name in _HOMES:
        return getattr(importlib.import_module(f"regwacc.{_HOMES[name]}"), name)
    if f"regwacc.{name}" in moved.HOMES:
        return importlib.import_module(f"regwacc.{name}")
    raise AttributeError(f"module 'regwacc' has no attribute '{name}'")
