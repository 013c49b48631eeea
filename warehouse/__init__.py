"""The raw archive and the DuckDB schema, migrations and views, independent of any publisher."""
