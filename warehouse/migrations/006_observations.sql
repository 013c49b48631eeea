-- Observations of every frequency live in one table. The two tables that it replaces become views.

CREATE TABLE observation_revisions (
    publisher VARCHAR NOT NULL,  -- `own` for the user's own figures, whatever their name
    series VARCHAR NOT NULL,
    -- 2020, 2020-Q1, 2020-03 or 2020-03-31. An own figure for a year is kept under its January,
    -- unless it is a yield, so that one for the year and one for January revise each other.
    period VARCHAR NOT NULL,
    value DOUBLE NOT NULL,
    source VARCHAR NOT NULL,
    frequency VARCHAR NOT NULL,
    load_id INTEGER NOT NULL,
    entry INTEGER,
    lapsed BOOLEAN DEFAULT false
);

INSERT INTO observation_revisions
SELECT source, lower(source || '.' || replace(measure, 'loan', 'loan_rate') || '_pct.' || code),
    strftime(month, '%Y-%m'), rate_pct, '', 'monthly', load_id, entry, lapsed
FROM rate_revisions;

INSERT INTO observation_revisions
SELECT 'own', series, period, value, source,
    CASE WHEN length(period) = 4 THEN 'yearly' ELSE 'monthly' END, load_id, entry, lapsed
FROM figure_revisions;

DROP TABLE rate_revisions;
DROP TABLE figure_revisions;
