CREATE OR REPLACE VIEW ranked_loads AS
SELECT load_id, origin, sha256, fetched_at, known_at, issued,
    coalesce(issued::TIMESTAMP, 'infinity'::TIMESTAMP) AS recency
FROM loads;

COMMENT ON VIEW ranked_loads IS 'Each file that was loaded, and how recent its content is.';
COMMENT ON COLUMN ranked_loads.load_id IS 'Counts up in the order of loading.';
COMMENT ON COLUMN ranked_loads.origin IS 'The address, or the name of an imported file.';
COMMENT ON COLUMN ranked_loads.sha256 IS 'The file''s hash, and its name under raw/.';
COMMENT ON COLUMN ranked_loads.fetched_at IS 'When it was downloaded or imported, UTC.';
COMMENT ON COLUMN ranked_loads.known_at IS 'When it was loaded, UTC.';
COMMENT ON COLUMN ranked_loads.issued IS 'When the file says that it was made, if it does.';
COMMENT ON COLUMN ranked_loads.recency IS 'The day of issue, or infinity for a file that shows none.';
