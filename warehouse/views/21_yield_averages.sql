CREATE OR REPLACE VIEW yield_averages AS
SELECT source, code AS country, year, months, avg_1y_pct, avg_5y_pct, avg_10y_pct
FROM rate_averages WHERE measure = 'yield';

COMMENT ON VIEW yield_averages IS 'Unrounded rolling averages of 10-year yields.';
COMMENT ON COLUMN yield_averages.source IS 'ecb or oecd.';
COMMENT ON COLUMN yield_averages.country IS 'ISO alpha-2 code.';
COMMENT ON COLUMN yield_averages.year IS 'The calendar year in which the windows end.';
COMMENT ON COLUMN yield_averages.months IS 'How many of the year''s months have a value.';
COMMENT ON COLUMN yield_averages.avg_1y_pct IS 'The mean of 12 months; null if one is missing.';
COMMENT ON COLUMN yield_averages.avg_5y_pct IS 'The mean of 60 months; null if one is missing.';
COMMENT ON COLUMN yield_averages.avg_10y_pct IS 'The mean of 120 months; null if one is missing.';
