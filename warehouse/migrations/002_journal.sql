-- The market tables follow the archive's journal, an entry at a time. Each entry adds a row for
-- every value that it puts in force, so the value at a moment is the last row added by then.

CREATE TABLE journal_entries (
    entry INTEGER NOT NULL,
    entered_at TIMESTAMP NOT NULL,
    action VARCHAR NOT NULL,  -- load, withdrawal or rereading
    load_id INTEGER,
    reason VARCHAR NOT NULL
);
INSERT INTO journal_entries SELECT load_id, known_at, 'load', load_id, '' FROM loads;

CREATE TABLE load_warnings (load_id INTEGER NOT NULL, entry INTEGER NOT NULL, warning VARCHAR NOT NULL);

-- Which file the sets that are stored under a name come from.
CREATE TABLE method_files (method VARCHAR NOT NULL, path VARCHAR NOT NULL);

-- A lapsed row repeats a value that went out of force with none to take its place.
ALTER TABLE rate_revisions ADD COLUMN entry INTEGER;
ALTER TABLE rate_revisions ADD COLUMN lapsed BOOLEAN DEFAULT false;
UPDATE rate_revisions SET entry = load_id;
ALTER TABLE beta_revisions ADD COLUMN entry INTEGER;
ALTER TABLE beta_revisions ADD COLUMN lapsed BOOLEAN DEFAULT false;
UPDATE beta_revisions SET entry = load_id;
ALTER TABLE country_spread_revisions ADD COLUMN entry INTEGER;
ALTER TABLE country_spread_revisions ADD COLUMN lapsed BOOLEAN DEFAULT false;
UPDATE country_spread_revisions SET entry = load_id;
ALTER TABLE rating_spread_revisions ADD COLUMN entry INTEGER;
ALTER TABLE rating_spread_revisions ADD COLUMN lapsed BOOLEAN DEFAULT false;
UPDATE rating_spread_revisions SET entry = load_id;
ALTER TABLE figure_revisions ADD COLUMN entry INTEGER;
ALTER TABLE figure_revisions ADD COLUMN lapsed BOOLEAN DEFAULT false;
UPDATE figure_revisions SET entry = load_id;
