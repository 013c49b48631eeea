CREATE OR REPLACE VIEW share_prices AS
WITH downloads AS (
    SELECT *, max(day) OVER same AS last_day, max(load_id) OVER same AS last_load
    FROM prices_at_entry(last_entry('infinity'))
    WINDOW same AS (PARTITION BY series, download)
)
SELECT series, day, close, adjusted AS adjusted_close, nullif(currency, '') AS currency,
    row_number() OVER (PARTITION BY series, day ORDER BY last_day DESC, last_load DESC) = 1 AS is_newest,
    origin AS file, sha256, load_id, known_at
FROM downloads JOIN loads USING (load_id);

COMMENT ON VIEW share_prices IS 'The closes of every download of a share or an index. Two downloads may be on different scales, so take no return across them.';
COMMENT ON COLUMN share_prices.series IS 'The company or index, in lower case.';
COMMENT ON COLUMN share_prices.day IS 'The trading day.';
COMMENT ON COLUMN share_prices.close IS 'The plain close.';
COMMENT ON COLUMN share_prices.adjusted_close IS 'The close as adjusted for dividends and splits.';
COMMENT ON COLUMN share_prices.currency IS 'Null if it is not known. Pence count as GBP.';
COMMENT ON COLUMN share_prices.is_newest IS 'Whether this download ends last among those that have the day.';
COMMENT ON COLUMN share_prices.file IS 'The name of the file that it came from.';
COMMENT ON COLUMN share_prices.sha256 IS 'That file''s hash.';
COMMENT ON COLUMN share_prices.load_id IS 'That file''s load.';
COMMENT ON COLUMN share_prices.known_at IS 'From when we knew this price, UTC.';
