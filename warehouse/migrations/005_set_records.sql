-- Stored sets and their approvals follow the archive's journal, as the market tables do.

-- A copy of each entry's file, from which a lost one is written again.
CREATE TABLE journal_copies (entry INTEGER NOT NULL, content VARCHAR NOT NULL);

-- The entry is null until the journal has the row.
ALTER TABLE set_versions ADD COLUMN entry INTEGER;
ALTER TABLE set_versions ADD COLUMN regwacc_version VARCHAR;
ALTER TABLE method_files ADD COLUMN entry INTEGER;

CREATE TABLE set_approvals (
    entry INTEGER NOT NULL,
    entered_at TIMESTAMP NOT NULL,
    action VARCHAR NOT NULL,  -- approval or revocation
    method VARCHAR NOT NULL,
    year INTEGER NOT NULL,
    version INTEGER NOT NULL,
    person VARCHAR NOT NULL,
    reference VARCHAR,  -- of an approval
    reason VARCHAR  -- for a revocation
);
