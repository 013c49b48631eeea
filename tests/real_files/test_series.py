"""The new rules on the publishers' real series. The right values are pandas' and numpy's."""

import pytest

import regwacc
from flows import steps
from regwacc.analysis.series import series_to_pull
from regwacc.intake.pull import pull
from tests.regwacc.report.test_workbook import recalculated, result_rows
from tests.support import answer, cli, column, data, method_with, rows

DECLARED = 'series.long = { publisher = "ecb", key = "YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_30Y" }'
FIVE_YEARS = 'rule = "average", series = "ecb.aaa_spot_pct.10y", years = [-5, -1]'
RULES = [
    (FIVE_YEARS, 2025, 1.0908),
    ('rule = "average", series = "long", months = [-7, -5]', 2025, 2.5610),
    ('rule = "average", series = "ecb.inflation_pct.it", years = [-1, -1]', 2023, 8.7167),
    ('rule = "growth", series = "ecb.price_index.it", years = [-5, -1]', 2025, 3.4508),
    ('rule = "average", series = "bund_pct", years = [-1, -1]', 2025, 2.3407),
    ('rule = "average", series = "gilt_pct", years = [-1, -1]', 2025, 4.1442),
    ('rule = "average", series = "oecd.company_tax_pct.it", years = [-3, -3]', 2021, 27.806),
    (
        'rule = "latest", series = "ecb.expected_inflation_pct", year = -1, month = 6, round = 2',
        2023,
        2.05,
    ),
]
# The ECB's months give these for Portugal. Slovakia's and Denmark's are printed.
REGULATORS = [
    *(("pt-erse", 2022 + n, wacc) for n, wacc in enumerate([5.05, 5.57, 5.54, 5.51])),
    ("sk-urso", 2023, 4.99),
    ("dk-forsyningstilsynet", 2018, 3.66),
]


def test_each_rule_and_regulator_comes_out_also_in_libreoffice(real_home, mirror):
    cases = [
        (method_with(rule, DECLARED, f"{n}.toml"), *rest) for n, (rule, *rest) in enumerate(RULES)
    ]
    wanted = series_to_pull(["ecb.exchange_rate.gbp"], [regwacc.load_method(m) for m, *_ in cases])
    assert steps.load_pulls([pull("ecb", wanted), pull("oecd", wanted)]) == []
    cli("import", data("series/bundesbank_bbssy_10y_2026.csv"), "--as", "bund_pct")
    cli("import", data("series/boe_gilt_10y_monthly_2025-05.csv"), "--as", "gilt_pct")
    cases += REGULATORS
    sets = [
        regwacc.write_report(f"{n}.xlsx", method, year) for n, (method, year, _) in enumerate(cases)
    ]
    expected = pytest.approx([value for *_, value in cases], abs=0.00005)
    assert [float(result.rows[0]["wacc_pct"]) for result in sets] == expected
    books = recalculated(*(f"{n}.xlsx" for n in range(len(cases))))
    assert [result_rows(book)["WACC"][0] for book in books] == expected
    assert "mean of 1,278 days" in cli("explain", 2025, "grid", "--method", "0.toml").stdout
    assert "2025-10-03 to 2025-12-31" in str(answer("show", 2026, "--method", "0.toml", status=1))


def test_portugals_outlook_holds_mays_yield(real_home):
    projected = answer("outlook", "--method", "pt-erse", "--years", 2)
    assert column(projected, "wacc_pct")[:4] == [6.76, 6.25, 6.80, 6.29]


def test_downloads_of_the_catalogues_series_import_by_their_keys():
    cli("import", *data("series").glob("ecb_*.csv"))
    assert rows(
        "SELECT series, max(period_start)::VARCHAR, arg_max(value, period_start) "
        "FROM observations GROUP BY ALL ORDER BY 1"
    ) == [
        ("ecb.aaa_spot_pct.10y", "2026-03-26", 3.0944162751),
        ("ecb.aaa_spot_pct.30y", "2025-10-02", 3.250094),
        ("ecb.aaa_spot_pct.5y", "2025-10-02", 2.27371),
        ("ecb.exchange_rate.gbp", "2026-03-27", 0.8672),
        ("ecb.exchange_rate.usd", "2026-03-27", 1.1517),
        ("ecb.inflation_pct.u2", "2025-12-01", 1.9),
    ]
