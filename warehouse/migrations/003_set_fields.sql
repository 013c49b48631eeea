-- A column for each field of regwacc/figures/results.py. Null where a method has no such figure,
-- and in the versions that were stored before.

ALTER TABLE set_rows ADD COLUMN debt_base_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN issuance_cost_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN debt_beta DOUBLE;
ALTER TABLE set_rows ADD COLUMN country_equity_scale DOUBLE;
ALTER TABLE set_rows ADD COLUMN country_exposure DOUBLE;
ALTER TABLE set_rows ADD COLUMN size_premium_pct DOUBLE;
ALTER TABLE set_rows ADD COLUMN liquidity_premium_pct DOUBLE;
