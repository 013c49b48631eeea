-- Two more figures of Damodaran's country workbook. Earlier loads get them when they are read again.

ALTER TABLE country_spread_revisions ADD COLUMN country_tax_pct DOUBLE;
ALTER TABLE country_spread_revisions ADD COLUMN mature_premium_pct DOUBLE;
