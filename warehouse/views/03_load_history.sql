CREATE OR REPLACE VIEW load_history AS
SELECT load_id,
    CASE WHEN contains(origin, '/data/') THEN feed ELSE string_split(origin, '/')[-1] END AS file,
    title, row_count AS "rows", known_at, entry IS NOT NULL AS withdrawn,
    entered_at AS withdrawn_at, reason, origin, sha256
FROM loads LEFT JOIN (FROM journal_entries WHERE action = 'withdrawal') USING (load_id)
ORDER BY load_id DESC;

COMMENT ON VIEW load_history IS 'Every load, newest first, and whether it was withdrawn.';
COMMENT ON COLUMN load_history.load_id IS 'Counts up in the order of loading.';
COMMENT ON COLUMN load_history.file IS 'The file''s name, or the feed''s.';
COMMENT ON COLUMN load_history.title IS 'What the file was taken to hold.';
COMMENT ON COLUMN load_history."rows" IS 'How many values it holds, new or not.';
COMMENT ON COLUMN load_history.known_at IS 'When it was loaded, UTC.';
COMMENT ON COLUMN load_history.withdrawn IS 'Whether it has been taken back.';
COMMENT ON COLUMN load_history.withdrawn_at IS 'When, UTC.';
COMMENT ON COLUMN load_history.reason IS 'Why, as you gave it.';
COMMENT ON COLUMN load_history.origin IS 'The address, or the name of an imported file.';
COMMENT ON COLUMN load_history.sha256 IS 'The file''s hash, and its name under raw/.';
