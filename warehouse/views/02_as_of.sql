-- What we knew at a moment: the last row that an entry had added by then, unless it has lapsed.
-- Which of two files wins is settled before a row is added, in warehouse/precedence.py.

CREATE OR REPLACE MACRO last_entry(moment) AS
(SELECT max(entry) FROM journal_entries WHERE entered_at <= moment::TIMESTAMP);

CREATE OR REPLACE MACRO observations_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM (
    FROM observation_revisions WHERE entry <= number
    QUALIFY entry = max(entry) OVER (PARTITION BY publisher, series, period) AND NOT lapsed
) JOIN ranked_loads USING (load_id);
CREATE OR REPLACE MACRO observations_as_of(moment) AS TABLE FROM observations_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO rates_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM rate_revisions JOIN ranked_loads USING (load_id)
WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY measure, source, code, month) AND NOT lapsed;
CREATE OR REPLACE MACRO rates_as_of(moment) AS TABLE FROM rates_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO betas_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM beta_revisions JOIN ranked_loads USING (load_id)
WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY region, industry, edition) AND NOT lapsed;
CREATE OR REPLACE MACRO betas_as_of(moment) AS TABLE FROM betas_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO country_spreads_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM country_spread_revisions JOIN ranked_loads USING (load_id)
WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY country, edition) AND NOT lapsed;
CREATE OR REPLACE MACRO country_spreads_as_of(moment) AS TABLE FROM country_spreads_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO rating_spreads_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM rating_spread_revisions JOIN ranked_loads USING (load_id)
WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY rating, edition) AND NOT lapsed;
CREATE OR REPLACE MACRO rating_spreads_as_of(moment) AS TABLE FROM rating_spreads_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO figures_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM figure_revisions JOIN ranked_loads USING (load_id)
WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY series, period) AND NOT lapsed;
CREATE OR REPLACE MACRO figures_as_of(moment) AS TABLE FROM figures_at_entry(last_entry(moment));

CREATE OR REPLACE MACRO prices_at_entry(number) AS TABLE
SELECT * EXCLUDE (entry, lapsed) FROM price_revisions WHERE entry <= number
QUALIFY entry = max(entry) OVER (PARTITION BY series, download, day) AND NOT lapsed;
