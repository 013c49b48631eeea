CREATE OR REPLACE MACRO first_day(period) AS
CASE
    WHEN length(period) = 10 THEN period
    WHEN length(period) = 4 THEN period || '-01-01'
    WHEN period[6] = 'Q' THEN period[:5] || (3 * period[7]::INTEGER - 2)::VARCHAR || '-01'
    ELSE period || '-01'
END::DATE;

CREATE OR REPLACE MACRO months_in(frequency) AS
CASE frequency WHEN 'monthly' THEN 1 WHEN 'quarterly' THEN 3 WHEN 'yearly' THEN 12 END;

CREATE OR REPLACE MACRO final_day(period, frequency) AS
coalesce((first_day(period) + to_months(months_in(frequency)))::DATE - 1, first_day(period));

CREATE OR REPLACE VIEW rate_revisions AS
SELECT split_part(split_part(series, '.', 2), '_', 1) AS measure, publisher AS source,
    upper(split_part(series, '.', 3)) AS code, first_day(period) AS month, value AS rate_pct,
    load_id, entry, lapsed
FROM observation_revisions
WHERE publisher IN ('ecb', 'oecd')
    AND split_part(series, '.', 2) IN ('yield_pct', 'euribor_pct', 'loan_rate_pct');

COMMENT ON VIEW rate_revisions IS 'Every value that a monthly yield, EURIBOR or loan rate has had.';
COMMENT ON COLUMN rate_revisions.measure IS 'yield, euribor or loan.';
COMMENT ON COLUMN rate_revisions.source IS 'ecb or oecd.';
COMMENT ON COLUMN rate_revisions.code IS 'A country, or EURIBOR''s tenor.';
COMMENT ON COLUMN rate_revisions.month IS 'The first day of the month.';
COMMENT ON COLUMN rate_revisions.rate_pct IS 'Per cent a year.';
COMMENT ON COLUMN rate_revisions.load_id IS 'The load that the value came from.';
COMMENT ON COLUMN rate_revisions.entry IS 'The journal entry that put it in force.';
COMMENT ON COLUMN rate_revisions.lapsed IS 'Whether that entry took it out of force instead.';

CREATE OR REPLACE VIEW figure_revisions AS
SELECT series, period, value, source, load_id, entry, lapsed
FROM observation_revisions WHERE publisher = 'own';

COMMENT ON VIEW figure_revisions IS 'Every value that one of your own figures has had.';
COMMENT ON COLUMN figure_revisions.series IS 'Its name, in lower case.';
COMMENT ON COLUMN figure_revisions.period IS 'As in own_figures.';
COMMENT ON COLUMN figure_revisions.value IS 'In per cent where the name has _pct.';
COMMENT ON COLUMN figure_revisions.source IS 'As you gave it.';
COMMENT ON COLUMN figure_revisions.load_id IS 'The load that the value came from.';
COMMENT ON COLUMN figure_revisions.entry IS 'The journal entry that put it in force.';
COMMENT ON COLUMN figure_revisions.lapsed IS 'Whether that entry took it out of force instead.';
