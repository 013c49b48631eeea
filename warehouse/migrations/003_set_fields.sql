-- A column for each field of regwacc/figures/results.py. Null where a method has no such figure,
-- and in the versions that were stored before.

ALTER TABLE set_rows ADD COLUMN debt_base_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN issuance_cost_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN debt_beta DOUBLE;
ALTER TABLE set_rows ADD COLUMN country_equity_scale DOUBLE;
ALTER TABLE set_rows ADD COLUMN country_exposure DOUBLE;
ALTER TABLE set_rows ADD COLUMN size_premium_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN liquidity_premium_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN total_market_return_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN inflation_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN wacc_addition_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN wacc_vanilla_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN wacc_pre_tax_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN wacc_post_tax_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN nominal_wacc_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN real_wacc_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN tax_basis VARCHAR;
ALTER TABLE set_rows ADD COLUMN terms VARCHAR;

-- Until now every WACC was nominal, and its definition says on which basis.
UPDATE set_rows AS r
SET terms = 'nominal',
    tax_basis = replace(regexp_extract(v.definition, '"wacc":"([a-z_]+)"', 1), 'no_tax', 'vanilla')
FROM set_versions AS v
WHERE (v.method, v.year, v.version) = (r.method, r.year, r.version);
