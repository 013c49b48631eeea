CREATE OR REPLACE VIEW own_figures AS
SELECT series, period, value, source, known_at, sha256
FROM figures_as_of('infinity');

COMMENT ON VIEW own_figures IS 'The figures that you imported, or stored with regwacc beta.';
COMMENT ON COLUMN own_figures.series IS 'Its name, in lower case.';
COMMENT ON COLUMN own_figures.period IS 'YYYY-MM, YYYY-MM-DD or YYYY-Qn. A year is its January, but YYYY for a yield.';
COMMENT ON COLUMN own_figures.value IS 'In per cent where the name has _pct.';
COMMENT ON COLUMN own_figures.source IS 'As you gave it.';
COMMENT ON COLUMN own_figures.known_at IS 'From when we knew this value, UTC.';
COMMENT ON COLUMN own_figures.sha256 IS 'The hash of the file that it came from.';
