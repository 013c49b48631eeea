CREATE OR REPLACE VIEW rate_averages AS
WITH yearly AS (
    -- Summed as decimals, so that the result does not hang on the order of the rows.
    SELECT measure, source, code, year(month)::INTEGER AS year, count(*)::INTEGER AS months,
        sum(rate_pct::DECIMAL(18, 10)) AS total
    FROM rates_as_of('infinity') GROUP BY ALL
)
SELECT measure, source, code, year, months,
    CASE WHEN months = 12 THEN total::DOUBLE / 12 END AS avg_1y_pct,
    CASE WHEN sum(months) OVER five = 60 THEN (sum(total) OVER five)::DOUBLE / 60 END AS avg_5y_pct,
    CASE WHEN sum(months) OVER ten = 120 THEN (sum(total) OVER ten)::DOUBLE / 120 END AS avg_10y_pct
FROM yearly
WINDOW five AS (PARTITION BY measure, source, code ORDER BY year RANGE 4 PRECEDING),
    ten AS (PARTITION BY measure, source, code ORDER BY year RANGE 9 PRECEDING);

COMMENT ON VIEW rate_averages IS 'Unrounded rolling averages of every monthly rate.';
COMMENT ON COLUMN rate_averages.measure IS 'yield, euribor or loan.';
COMMENT ON COLUMN rate_averages.source IS 'ecb or oecd.';
COMMENT ON COLUMN rate_averages.code IS 'A country, or EURIBOR''s tenor.';
COMMENT ON COLUMN rate_averages.year IS 'The calendar year in which the windows end.';
COMMENT ON COLUMN rate_averages.months IS 'How many of the year''s months have a value.';
COMMENT ON COLUMN rate_averages.avg_1y_pct IS 'The mean of 12 months; null if one is missing.';
COMMENT ON COLUMN rate_averages.avg_5y_pct IS 'The mean of 60 months; null if one is missing.';
COMMENT ON COLUMN rate_averages.avg_10y_pct IS 'The mean of 120 months; null if one is missing.';
