CREATE OR REPLACE VIEW yield_spreads AS
SELECT own.source, own.country, own.year,
    own.avg_1y_pct - germany.avg_1y_pct AS spread_pct,
    own.avg_5y_pct - germany.avg_5y_pct AS spread_5y_pct,
    own.avg_10y_pct - germany.avg_10y_pct AS spread_10y_pct
FROM yield_averages AS own
LEFT JOIN yield_averages AS germany
    ON germany.country = 'DE' AND germany.source = own.source AND germany.year = own.year;

COMMENT ON VIEW yield_spreads IS 'Average yields less Germany''s, from the same publisher.';
COMMENT ON COLUMN yield_spreads.source IS 'ecb or oecd.';
COMMENT ON COLUMN yield_spreads.country IS 'ISO alpha-2 code.';
COMMENT ON COLUMN yield_spreads.year IS 'The calendar year in which the windows end.';
COMMENT ON COLUMN yield_spreads.spread_pct IS 'Over the year; null if a month is missing for either country.';
COMMENT ON COLUMN yield_spreads.spread_5y_pct IS 'Over five years; null likewise.';
COMMENT ON COLUMN yield_spreads.spread_10y_pct IS 'Over ten years; null likewise.';
