-- A country that a revised file drops keeps the earlier file's row, so take the file with most rows.
CREATE OR REPLACE MACRO mature_premiums_at_entry(number) AS TABLE
SELECT edition, mature_premium_pct, known_at, origin, sha256, fetched_at
FROM country_spreads_at_entry(number) WHERE mature_premium_pct IS NOT NULL
GROUP BY edition, mature_premium_pct, known_at, origin, sha256, fetched_at
QUALIFY row_number() OVER (PARTITION BY edition ORDER BY count(*) DESC, known_at DESC) = 1;
CREATE OR REPLACE MACRO mature_premiums_as_of(moment) AS TABLE
FROM mature_premiums_at_entry(last_entry(moment));

CREATE OR REPLACE VIEW mature_premiums AS
SELECT edition, mature_premium_pct, known_at, sha256 FROM mature_premiums_as_of('infinity');

COMMENT ON VIEW mature_premiums IS 'Damodaran''s equity risk premium for a mature market.';
COMMENT ON COLUMN mature_premiums.edition IS 'The first day of the edition''s month.';
COMMENT ON COLUMN mature_premiums.mature_premium_pct IS 'What he adds each country''s risk premium to.';
COMMENT ON COLUMN mature_premiums.known_at IS 'From when we knew the file, UTC.';
COMMENT ON COLUMN mature_premiums.sha256 IS 'The hash of the file that it came from.';
