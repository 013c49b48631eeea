CREATE OR REPLACE VIEW parameter_sets AS
SELECT method, year, sector, bound, risk_free_pct, country_premium_pct, debt_premium_pct,
    cost_of_debt_pct, market_premium_pct, asset_beta, equity_beta, cost_of_equity_pct, gearing_pct,
    tax_pct, wacc_pct, applied_wacc_pct, r.status, version, v.stored_at,
    tax_basis, terms, inflation_pct, wacc_vanilla_pct, wacc_pre_tax_pct, wacc_post_tax_pct,
    nominal_wacc_pct, real_wacc_pct,
    debt_base_pct, issuance_cost_pct, debt_beta, country_equity_scale, country_exposure,
    size_premium_pct, liquidity_premium_pct, total_market_return_pct, wacc_addition_pct,
    state, approved_by, reference
FROM set_rows AS r JOIN stored_versions AS v USING (method, year, version)
QUALIFY rank() OVER (PARTITION BY r.method, r.year ORDER BY state = 'approved' DESC, r.version DESC) = 1
ORDER BY r.method, r.year, r.position;

COMMENT ON VIEW parameter_sets IS 'The approved version of each stored set, or else the newest, with one row per sector and bound.';
COMMENT ON COLUMN parameter_sets.method IS 'The method''s name.';
COMMENT ON COLUMN parameter_sets.year IS 'The year in which the set applies.';
COMMENT ON COLUMN parameter_sets.sector IS 'As the method names it.';
COMMENT ON COLUMN parameter_sets.bound IS 'point, or for a range low and high, and point if it has a point estimate.';
COMMENT ON COLUMN parameter_sets.risk_free_pct IS 'Rf.';
COMMENT ON COLUMN parameter_sets.country_premium_pct IS 'Rc.';
COMMENT ON COLUMN parameter_sets.debt_premium_pct IS 'The company''s premium on debt.';
COMMENT ON COLUMN parameter_sets.cost_of_debt_pct IS 'Before tax.';
COMMENT ON COLUMN parameter_sets.market_premium_pct IS 'The equity market''s premium over Rf.';
COMMENT ON COLUMN parameter_sets.asset_beta IS 'Unlevered.';
COMMENT ON COLUMN parameter_sets.equity_beta IS 'Levered at the method''s gearing.';
COMMENT ON COLUMN parameter_sets.cost_of_equity_pct IS 'After company tax.';
COMMENT ON COLUMN parameter_sets.gearing_pct IS 'D / (D + E).';
COMMENT ON COLUMN parameter_sets.tax_pct IS 'The company tax rate that the method uses.';
COMMENT ON COLUMN parameter_sets.wacc_pct IS 'The method''s own headline, from its inputs; tax_basis and terms say what it is.';
COMMENT ON COLUMN parameter_sets.applied_wacc_pct IS 'wacc_pct, unless the regulator decided another rate or applies another sector''s.';
COMMENT ON COLUMN parameter_sets.status IS 'The row''s: final, provisional or missing.';
COMMENT ON COLUMN parameter_sets.version IS 'Counts up from 1 for each method and year.';
COMMENT ON COLUMN parameter_sets.stored_at IS 'When this version was stored, UTC.';
COMMENT ON COLUMN parameter_sets.debt_base_pct IS 'Stands for Rf + Rc in the cost of debt. This and the next eight are null where the method has none.';
COMMENT ON COLUMN parameter_sets.issuance_cost_pct IS 'Added to the cost of debt.';
COMMENT ON COLUMN parameter_sets.debt_beta IS 'Used in relevering.';
COMMENT ON COLUMN parameter_sets.country_equity_scale IS 'Multiplies Rc in the cost of equity.';
COMMENT ON COLUMN parameter_sets.country_exposure IS 'Multiplies Rc in the cost of equity.';
COMMENT ON COLUMN parameter_sets.size_premium_pct IS 'Added to the cost of equity.';
COMMENT ON COLUMN parameter_sets.liquidity_premium_pct IS 'Added to the cost of equity.';
COMMENT ON COLUMN parameter_sets.total_market_return_pct IS 'Rf plus the market premium, where the method gives that.';
COMMENT ON COLUMN parameter_sets.wacc_addition_pct IS 'Added to the WACC.';
COMMENT ON COLUMN parameter_sets.tax_basis IS 'What wacc_pct is: vanilla, pre_tax or post_tax.';
COMMENT ON COLUMN parameter_sets.terms IS 'What wacc_pct is: nominal or real.';
COMMENT ON COLUMN parameter_sets.inflation_pct IS 'Null where the method has none.';
COMMENT ON COLUMN parameter_sets.wacc_vanilla_pct IS 'With debt before tax and equity after. This and the next two are in the terms of wacc_pct.';
COMMENT ON COLUMN parameter_sets.wacc_pre_tax_pct IS 'Null where the tax rate is not known.';
COMMENT ON COLUMN parameter_sets.wacc_post_tax_pct IS 'Null where the tax rate is not known.';
COMMENT ON COLUMN parameter_sets.nominal_wacc_pct IS 'wacc_pct in nominal terms; null where that needs an unknown inflation rate.';
COMMENT ON COLUMN parameter_sets.real_wacc_pct IS 'wacc_pct in real terms; null where that needs an unknown inflation rate.';
COMMENT ON COLUMN parameter_sets.state IS 'draft, approved or revoked.';
COMMENT ON COLUMN parameter_sets.approved_by IS 'Who approved this version; null for a draft.';
COMMENT ON COLUMN parameter_sets.reference IS 'The decision that the approval refers to.';
