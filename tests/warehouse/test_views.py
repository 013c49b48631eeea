"""The views average only complete windows, are described, and open in an older DuckDB."""

import subprocess
from statistics import mean

import pytest

import regwacc
from flows.steps import derive_and_store
from tests.sources.damodaran.workbooks import betas
from tests.support import UV, cli, ecb_csv, months, needs_uv, oecd_csv, rows, skip_without, write


def test_each_publisher_has_its_own_ten_year_average():
    ecb = months(2009, 2018, lambda year, month: (year - 2005) / 4 + month / 100)
    oecd = months(2009, 2018, lambda year, month: (year - 2005) / 4 + month / 50)
    cli("import", write("ecb.csv", ecb_csv(ecb)), write("oecd.csv", oecd_csv(oecd)))
    sql = "SELECT source, avg_10y_pct FROM yield_averages WHERE country = 'DE' AND year = 2018"
    assert dict(rows(sql)) == pytest.approx(
        {"ecb": mean(ecb.values()), "oecd": mean(oecd.values())}
    )


def test_an_average_is_null_where_its_window_is_missing_a_month_or_a_year():
    values = months(2001, 2014, lambda year, _: year - 2000) | months(2016, 2016, 3)
    del values["2002-07"]
    cli(
        "import",
        write("de.csv", ecb_csv(values)),
        write("fi.csv", ecb_csv(months(2003, 2012, 10), "FI")),
    )
    sql = "SELECT year, (months, avg_1y_pct, avg_5y_pct, avg_10y_pct) FROM yield_averages"
    found = dict(rows(f"{sql} WHERE country = 'DE'"))
    assert found[2002] == (11, None, None, None)
    assert found[2011] == (12, 11, 9, None)
    assert found[2012] == (12, 12, 10, 7.5)
    assert found[2016] == (12, 3, None, None)
    sql = "SELECT spread_pct, spread_5y_pct, spread_10y_pct FROM yield_spreads"
    assert rows(f"{sql} WHERE country = 'FI' AND year = 2012") == [(-2, 0, 2.5)]


def test_beta_averages_count_the_januaries_that_are_there():
    unlevered = {2018: 0.65, 2023: 0.5, 2026: 0.45}
    for year, beta in unlevered.items():
        cli("import", write("betaEurope.xlsx", betas(year, unlevered_beta=beta)))
    sql = "SELECT years_5y, avg_5y, years_10y, avg_10y FROM beta_averages"
    (found,) = rows(f"{sql} WHERE region = 'Europe' AND industry = 'Power' AND year = 2026")
    assert found == pytest.approx((2, (0.5 + 0.45) / 2, 3, mean(unlevered.values())))


def test_the_view_and_the_figure_tree_unlever_alike(made_up_home):
    figures = regwacc.derive("ee-2019", 2027).figures()
    (ours,) = [f.value for f in figures if f.label == "unlevered_beta.europe.power 2026-01"]
    sql = "SELECT unlevered_beta FROM industry_betas WHERE region = 'Europe' AND industry = 'Power'"
    assert rows(f"{sql} AND edition = '2026-01-01'")[0][0] == pytest.approx(float(ours), abs=1e-12)


def test_every_column_of_every_view_is_described():
    sql = "SELECT c.* FROM duckdb_columns() c JOIN duckdb_views() v ON table_oid = view_oid"
    columns = regwacc.query(f"{sql} WHERE NOT v.internal")
    assert len(columns) > 100
    assert columns[columns["comment"].isna()].empty


@needs_uv
def test_duckdb_1_0_reads_every_view(made_up_home):
    derive_and_store([regwacc.load_method()], [2020])
    cli("import", write("own.csv", "series,period,value\nx,2020,1\n"))
    cli("import", write("share.csv", "Date,Close\n2020-01-02,5\n2020-01-03,6\n"), "--prices")
    old = [*UV, "run", "--isolated", "--no-project", "--with", "duckdb==1.0.0", "python", "-c"]
    if subprocess.run([*old, "import duckdb"], capture_output=True).returncode:
        skip_without("DuckDB 1.0.0 in uv's cache")
    views = [name for (name,) in rows("SELECT view_name FROM duckdb_views() WHERE NOT internal")]
    script = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=True); "
        "print(duckdb.__version__, *(len(c.sql(f'FROM {v}').fetchall()) for v in sys.argv[2:]))"
    )
    done = subprocess.run(
        [*old, script, made_up_home / "warehouse.duckdb", *views], capture_output=True, text=True
    )
    counts = [len(rows(f"FROM {view}")) for view in views]
    assert done.stdout.split() == ["1.0.0", *map(str, counts)], done.stderr
    assert all(counts)
