-- A vendor restates past adjusted closes after each dividend, so every download is kept whole.

CREATE TABLE price_revisions (
    series VARCHAR NOT NULL,  -- the company or index
    download VARCHAR NOT NULL,  -- the hash of the file
    day DATE NOT NULL,
    close DOUBLE,
    adjusted DOUBLE,
    currency VARCHAR NOT NULL,  -- empty if it is not known
    load_id INTEGER NOT NULL,
    entry INTEGER,
    lapsed BOOLEAN DEFAULT false
);

-- How an own asset beta was unlevered, where its file says so.
CREATE TABLE unleverings (
    load_id INTEGER NOT NULL,
    series VARCHAR NOT NULL,
    period VARCHAR NOT NULL,
    tax_pct DOUBLE NOT NULL,
    debt_beta DOUBLE NOT NULL
);
