CREATE OR REPLACE VIEW observations AS
SELECT series, frequency, first_day(period) AS period_start, value,
    final_day(period, frequency) AS period_end, publisher, source,
    CASE WHEN contains(origin, '/data/') THEN feed ELSE string_split(origin, '/')[-1] END AS file,
    sha256, load_id, known_at
FROM observations_as_of('infinity') JOIN (SELECT load_id, feed FROM loads) USING (load_id)
UNION ALL
SELECT series, 'daily', day, coalesce(close, adjusted_close), day, 'prices', coalesce(currency, ''),
    file, sha256, load_id, known_at
FROM share_prices WHERE is_newest;

COMMENT ON VIEW observations IS 'The values of every series of the ECB and the OECD, of your own, and of share prices.';
COMMENT ON COLUMN observations.series IS 'Its name, as regwacc series lists it.';
COMMENT ON COLUMN observations.frequency IS 'daily, monthly, quarterly or yearly.';
COMMENT ON COLUMN observations.period_start IS 'The period''s first day.';
COMMENT ON COLUMN observations.value IS 'In per cent where the name has _pct. Of a share, the plain close if there is one, as its newest download has it.';
COMMENT ON COLUMN observations.period_end IS 'The period''s last day.';
COMMENT ON COLUMN observations.publisher IS 'ecb, oecd, own or prices.';
COMMENT ON COLUMN observations.source IS 'As you gave it, the retired flow that an index is from, or a price''s currency.';
COMMENT ON COLUMN observations.file IS 'The name of the file that it came from, or the feed''s.';
COMMENT ON COLUMN observations.sha256 IS 'That file''s hash.';
COMMENT ON COLUMN observations.load_id IS 'That file''s load.';
COMMENT ON COLUMN observations.known_at IS 'From when we knew this value, UTC.';
