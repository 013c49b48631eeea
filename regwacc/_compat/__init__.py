"""Serve the import paths of version 0.1. Nothing else in the product uses this package."""

from sources._compat import OldPathFinder, OldPaths

OLD_PATHS: OldPaths = {
    "flows.beta_study": {"regwacc.evidence.beta_study": "BETAS BetaStudy"},
    "flows.cli": {"regwacc_app.cli": "Commands main", "regwacc._compat.commands": "GROUPS"},
    "flows.cli.assets": {
        "regwacc.assets.pricing": "LISTED MEASURES",
        "regwacc_app.cli.assets": "SCHEDULE annuity assets",
    },
    "flows.cli.data": {"regwacc_app.cli.data": "import_ rebuild sql status"},
    "flows.cli.evidence": {
        "regwacc_app.cli.evidence": "BETA_COLUMNS DAY LOAN_COLUMNS beta crosscheck",
    },
    "flows.cli.options": {
        "regwacc_app.cli.options": "DEFAULT_METHOD Decorator FILE METHOD_HELP Number PER_CENT "
        "format_option method_option methods_option set_options together=all_of what_if_option",
    },
    "flows.cli.output": {
        "regwacc_app.cli.output": "COLOURS Columns Rows echo exit_if_missing machine notes "
        "table title width wrapped",
        "regwacc._compat.commands": "SET_COLUMNS",
        "regwacc_app.cli.set_table": "parameter_set",
    },
    "flows.cli.pipeline": {"regwacc_app.cli.pipeline": "ANNUAL backfill refresh run_options serve"},
    "flows.cli.sets": {"regwacc_app.cli.sets": "check diff explain methods report show"},
    "flows.cli.tree": {"regwacc_app.cli.tree": "print_trees"},
    "flows.importing": {
        "regwacc._compat.intake": "import_files",
        "regwacc.intake.importing": "take_in",
    },
    "flows.intake": {"regwacc.intake.arrival": "Arrival RESERVED parse_kept refuse"},
    "flows.load": {
        "regwacc.intake.load": "Loaded load unloaded",
        "regwacc.intake.load_checks": "KEPT_SHARE",
        "regwacc.intake.changes": "SHOWN_CHANGES",
        "regwacc._compat.intake": "rebuild",
    },
    "flows.locking": {"regwacc.intake.locking": "WAIT_SECONDS turn=home_lock"},
    "flows.publish": {
        "regwacc.report.out_files": "folder write_files",
        "regwacc.sets.storing": "store",
        "regwacc._compat.retired": "moved_sets",
    },
    "flows.pull": {"regwacc.intake.pull": "Pull pull"},
    "flows.status": {"regwacc.analysis.status": "COVERAGE EXPECTED Status status"},
    "flows.steps": {"regwacc.report.publishing": "Derived"},
    "regwacc.api": {"regwacc.sets.choosing": "derive moment", "regwacc.analysis.sql": "query"},
    "regwacc.assets.sectors": {
        "regwacc.assets.yearly_waccs": "applied_waccs",
        "regwacc._compat.retired": "spans",
    },
    "regwacc.check": {"regwacc.analysis.check": "Finding MARKET PAPER PUBLISHERS check"},
    "regwacc.derivation": {
        "regwacc.sets.derivation": "Evaluation FIRST_YEAR LAST_YEAR Overrides derive_newest "
        "derive_set year_range",
    },
    "regwacc.diff": {
        "regwacc.analysis.diff": "Bridge FORMULA Part ROUNDING bridges unrounded_wacc",
    },
    "regwacc.evidence.betas": {"regwacc.peers.regression": "FEW_RETURNS SPLIT_RATIO"},
    "regwacc.explain": {"regwacc.analysis.explain": "Line explain"},
    "regwacc.figure": {
        "regwacc.figures.figure": "EXACT Figure Note OPERATIONS Operand Origin Status mean "
        "missing plain round_half_up",
    },
    "regwacc.formulas": {
        "regwacc.figures.results": "INPUTS RESULTS STEPS",
        "regwacc._compat.retired": "Input",
        "regwacc.figures.formulas": "Step TITLES calculate cost_of_debt cost_of_equity "
        "debt_to_equity equity_beta out_of_range relever unlever wacc",
    },
    "regwacc.market": {"regwacc.market.known": "Market Periods TRACE open_market"},
    "regwacc.market_debt": {"regwacc.sets.market_debt": "Average TENOR average market_rate"},
    "regwacc.method": {
        "regwacc.method.model": "Applied Difference=KnownDifference Formula Header Margin "
        "Method Printed Rounding Slot Strict",
    },
    "regwacc.method_checks": {
        "regwacc.method.checks": "BadKey DEEPEST validate",
        "regwacc.method.conversion": "T",
    },
    "regwacc.method_file": {
        "regwacc.method.file": "Content DEFAULT LIMIT_BYTES OWN_ALONE SHIPPED changed find "
        "from_json load_method read_text shipped to_json",
    },
    "regwacc.notation": {"regwacc.figures.notation": "BINDING Notation"},
    "regwacc.notes": {"regwacc._compat.retired": "own_notes", "regwacc.sets.notes": "remarks_on"},
    "regwacc.parameter_set": {
        "regwacc.sets.parameter_set": "COLUMNS ParameterSet",
        "regwacc.sets.row": "Row",
    },
    "regwacc.printed": {"regwacc.sets.printed": "as_printed printed_figures"},
    "regwacc.ratings": {"regwacc.market.ratings": "CORPORATE_NAMES EURO_SINCE SCALE notch"},
    "regwacc.report": {"regwacc.report.rendering": "RENDERED render"},
    "regwacc.report.charts": {"regwacc._compat.charts": "all_charts"},
    "regwacc.report.drawing": {"regwacc._compat.altair_charts": "alt by_name chart"},
    "regwacc.report.prose": {"regwacc._compat.retired": "ADVICE COUNTRY NAME prose"},
    "regwacc.rules": {"regwacc.method.rules": "Constant Context RULES Range Rule Same"},
    "regwacc.rules.arithmetic": {
        "regwacc.method.rules.arithmetic": "Combination Constant Mean Product Range Same Sum "
        "check_number",
    },
    "regwacc.rules.base": {
        "regwacc.method.rules.base": "Context Country Edition Month Offset Places Rule "
        "Window=YearWindow carried newest_by",
        "regwacc._compat.retired": "how_to_import",
    },
    "regwacc.rules.betas": {"regwacc.method.rules.betas": "BetaAverage FEWEST_YEARS VARIANTS"},
    "regwacc.rules.rates": {
        "regwacc.method.rules.rates": "EuriborAverage PeerSpread Source YieldAverage YieldMonth "
        "YieldWindow",
    },
    "regwacc.rules.spreads": {
        "regwacc.method.rules.spreads": "CountrySpread MEASURES RatingSpread SeriesValue "
        "country_rating unknown_series",
        "regwacc.figures.notes": "HOW=GET_EDITIONS",
    },
    "regwacc.sensitivity": {
        "regwacc.analysis.sensitivity": "LAYERS NUDGES composition sensitivity",
    },
    "regwacc.tabular": {"regwacc.report.tabular": "FORMULA_STARTS Record to_csv to_json"},
    "regwacc.yields": {
        "regwacc.figures.notes": "HOW=GET_RATES",
        "regwacc.market.rate_warnings": "MONTHLY_GAP_PCT STALE_AFTER_MONTHS YEARLY_GAP_PCT "
        "is_stale",
        "regwacc.market.yields": "OTHER disagreement listed months_of stale_warning "
        "year_average yields_for",
    },
}  # fmt: skip

FINDER = OldPathFinder(OLD_PATHS)
