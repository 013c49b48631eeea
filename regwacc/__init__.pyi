"""The public API. `__init__.py` reads this list, and imports each name on its first use."""

from .analysis.backtest import backtest_outlook as backtest_outlook
from .analysis.check import check_methods as check_methods
from .analysis.compare import compare_regulators as compare_regulators
from .analysis.diff import diff_sets as diff_sets
from .analysis.estimate import estimate_wacc as estimate_wacc
from .analysis.estimate import open_method as open_method
from .analysis.explain import explain_wacc as explain_wacc
from .analysis.outlook import project_outlook as project_outlook
from .analysis.outlook import project_set as project_set
from .analysis.series import list_series as list_series
from .analysis.sql import query as query
from .analysis.sql import run_sql as run_sql
from .analysis.status import data_status as data_status
from .analysis.varying import vary_inputs as vary_inputs
from .assets.pricing import annuity_charges as annuity_charges
from .assets.pricing import asset_charges as asset_charges
from .errors import InputError as InputError
from .errors import RegwaccError as RegwaccError
from .evidence.beta_study import estimate_betas as estimate_betas
from .evidence.debt import crosscheck_debt as crosscheck_debt
from .intake.importing import import_data as import_data
from .intake.loads import list_loads as list_loads
from .intake.rebuilding import rebuild_warehouse as rebuild_warehouse
from .intake.withdrawing import withdraw_loads as withdraw_loads
from .method.catalogue import list_methods as list_methods
from .method.catalogue import method_text as method_text
from .method.file import load_method as load_method
from .records.approval import approve_set as approve_set
from .records.approval import revoke_set as revoke_set
from .records.packing import write_pack as write_pack
from .records.verifying import verify_pack as verify_pack
from .records.versions import list_sets as list_sets
from .records.versions import store_sets as store_sets
from .report.asset_workbook import write_asset_workbook as write_asset_workbook
from .report.beta_chart import write_beta_chart as write_beta_chart
from .report.comparison import write_comparison as write_comparison
from .report.rendering import write_report as write_report
from .report.sensitivity_workbook import write_sensitivity as write_sensitivity
from .report.template import write_template as write_template
from .sets.choosing import derive as derive
from .sets.parameter_set import ParameterSet as ParameterSet
from .sets.stored import stored_set as stored_set

__version__: str
