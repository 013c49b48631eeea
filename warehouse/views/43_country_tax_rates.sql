CREATE OR REPLACE VIEW country_tax_rates AS
SELECT country, country_name, edition, country_tax_pct AS tax_pct, known_at, sha256
FROM country_spreads_as_of('infinity') WHERE country_tax_pct IS NOT NULL;

COMMENT ON VIEW country_tax_rates IS 'Damodaran''s company tax rates, for the countries that he rates.';
COMMENT ON COLUMN country_tax_rates.country IS 'ISO alpha-2 code.';
COMMENT ON COLUMN country_tax_rates.country_name IS 'As the workbook has it.';
COMMENT ON COLUMN country_tax_rates.edition IS 'The first day of the edition''s month.';
COMMENT ON COLUMN country_tax_rates.tax_pct IS 'As the edition has it, which can be out of date.';
COMMENT ON COLUMN country_tax_rates.known_at IS 'From when we knew the file, UTC.';
COMMENT ON COLUMN country_tax_rates.sha256 IS 'The hash of the file that it came from.';
