CREATE OR REPLACE VIEW euribor_averages AS
SELECT code AS tenor, year, months, avg_1y_pct, avg_5y_pct, avg_10y_pct
FROM rate_averages WHERE measure = 'euribor';

COMMENT ON VIEW euribor_averages IS 'Unrounded rolling averages of EURIBOR.';
COMMENT ON COLUMN euribor_averages.tenor IS '1M, 3M, 6M or 12M.';
COMMENT ON COLUMN euribor_averages.year IS 'The calendar year in which the windows end.';
COMMENT ON COLUMN euribor_averages.months IS 'How many of the year''s months have a value.';
COMMENT ON COLUMN euribor_averages.avg_1y_pct IS 'The mean of 12 months; null if one is missing.';
COMMENT ON COLUMN euribor_averages.avg_5y_pct IS 'The mean of 60 months; null if one is missing.';
COMMENT ON COLUMN euribor_averages.avg_10y_pct IS 'The mean of 120 months; null if one is missing.';
