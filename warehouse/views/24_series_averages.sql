CREATE OR REPLACE VIEW series_averages AS
WITH gaps AS (
    SELECT *, date_diff('day', lag(period_start) OVER same_year, period_start) - 1 AS days_before
    FROM observations
    WINDOW same_year AS (
        PARTITION BY publisher, series, frequency, year(period_start) ORDER BY period_start
    )
), years AS (
    -- Summed as decimals, so that the result does not depend on the order of the rows.
    SELECT publisher, series, frequency, year(period_start)::INTEGER AS year,
        count(*) AS observed, sum(value::DECIMAL(38, 10)) AS total,
        min(period_start) AS earliest, max(period_start) AS latest,
        coalesce(max(days_before), 0) AS widest_gap
    FROM gaps GROUP BY ALL
), checked AS (
    SELECT *,
        CASE WHEN frequency = 'daily'
            THEN greatest(widest_gap, earliest - make_date(year, 1, 1), make_date(year, 12, 31) - latest) <= 10
            ELSE observed * months_in(frequency) = 12
        END AS is_whole,
        -- A gap can also run across New Year.
        frequency <> 'daily' OR earliest - lag(latest) OVER by_year - 1 <= 10 AS is_joined
    FROM years
    WINDOW by_year AS (PARTITION BY publisher, series, frequency ORDER BY year)
)
SELECT series, year,
    CASE WHEN is_whole THEN total::DOUBLE / observed END AS avg_1y,
    CASE WHEN sum(is_whole::INTEGER) OVER five = 5 AND sum(is_joined::INTEGER) OVER four = 4
        THEN (sum(total) OVER five)::DOUBLE / (sum(observed) OVER five)::DOUBLE END AS avg_5y,
    CASE WHEN sum(is_whole::INTEGER) OVER ten = 10 AND sum(is_joined::INTEGER) OVER nine = 9
        THEN (sum(total) OVER ten)::DOUBLE / (sum(observed) OVER ten)::DOUBLE END AS avg_10y,
    frequency, publisher
FROM checked
WINDOW four AS (PARTITION BY publisher, series, frequency ORDER BY year RANGE 3 PRECEDING),
    five AS (PARTITION BY publisher, series, frequency ORDER BY year RANGE 4 PRECEDING),
    nine AS (PARTITION BY publisher, series, frequency ORDER BY year RANGE 8 PRECEDING),
    ten AS (PARTITION BY publisher, series, frequency ORDER BY year RANGE 9 PRECEDING);

COMMENT ON VIEW series_averages IS 'Unrounded rolling means of every series, null unless the window is complete.';
COMMENT ON COLUMN series_averages.series IS 'Its name, as regwacc series lists it.';
COMMENT ON COLUMN series_averages.year IS 'The calendar year in which the windows end.';
COMMENT ON COLUMN series_averages.avg_1y IS 'The mean of every observation in the year.';
COMMENT ON COLUMN series_averages.avg_5y IS 'The same over five years.';
COMMENT ON COLUMN series_averages.avg_10y IS 'The same over ten years.';
COMMENT ON COLUMN series_averages.frequency IS 'A daily window may have gaps of up to ten days; any other needs every period.';
COMMENT ON COLUMN series_averages.publisher IS 'ecb, oecd, own or prices.';
