CREATE OR REPLACE VIEW stored_versions AS
WITH newest AS (
    FROM set_approvals
    QUALIFY entry = max(entry) OVER (PARTITION BY method, year, version, action)
)
SELECT method, year, version, v.status,
    CASE WHEN a.entry IS NULL THEN 'draft' WHEN r.entry > a.entry THEN 'revoked' ELSE 'approved' END
        AS state,
    v.stored_at, a.person AS approved_by, a.entered_at AS approved_at,
    nullif(a.reference, '') AS reference, v.regwacc_version
FROM set_versions AS v
LEFT JOIN (FROM newest WHERE action = 'approval') AS a USING (method, year, version)
LEFT JOIN (FROM newest WHERE action = 'revocation') AS r USING (method, year, version)
ORDER BY method, year, version;

COMMENT ON VIEW stored_versions IS 'Every stored version of every set, and whether it is approved.';
COMMENT ON COLUMN stored_versions.method IS 'The name that the method''s sets are stored under.';
COMMENT ON COLUMN stored_versions.year IS 'The year in which the set applies.';
COMMENT ON COLUMN stored_versions.version IS 'Counts up from 1 for each method and year.';
COMMENT ON COLUMN stored_versions.status IS 'The set''s: final or provisional.';
COMMENT ON COLUMN stored_versions.state IS 'draft, approved or revoked.';
COMMENT ON COLUMN stored_versions.stored_at IS 'When it was stored, UTC.';
COMMENT ON COLUMN stored_versions.approved_by IS 'Who last approved it, even if that was revoked.';
COMMENT ON COLUMN stored_versions.approved_at IS 'When, UTC.';
COMMENT ON COLUMN stored_versions.reference IS 'The decision that the approval refers to.';
COMMENT ON COLUMN stored_versions.regwacc_version IS 'The release that stored it; null for 0.1 and 0.2.';
