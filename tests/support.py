"""What tests in several folders need."""

import io
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest
import requests
import xlsxwriter
from click.testing import CliRunner
from requests.adapters import HTTPAdapter, Retry

from regwacc_app.cli import main
from warehouse.database import reading
from warehouse.home import home

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "flows"]
# The uv that started the tests, as another version may not read its cache.
UV = [os.environ.get("UV", "uv"), "--offline", "--quiet"]
HAS_EVERY_PROGRAM = "TESTS_NEED_EVERY_PROGRAM" in os.environ  # .ci/run sets it
needs_uv = pytest.mark.skipif(
    "UV" not in os.environ and not HAS_EVERY_PROGRAM, reason="needs `uv run pytest`, and its cache"
)
NETWORKS = [
    "electricity-transmission",
    "electricity-distribution",
    "gas-transmission",
    "gas-distribution",
]
# The manual's Table 11, but for the tie at 4.515, which it prints as 4.51.
WACC_2020 = [5.76, 4.58, 4.52, 4.61, 4.58, 4.60, 4.72, 4.81]


OFFICE_PROFILE = tempfile.TemporaryDirectory(prefix="office-")


def shared(name):
    """Return a path in ../shared, or skip. Only the tests in real_files/ may call this."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip("needs the publishers' files and the papers in ../shared")
    return path


def skip_without(what):
    (pytest.fail if HAS_EVERY_PROGRAM else pytest.skip)(f"needs {what}, which .ci/run installs")


def program(name):
    return shutil.which(name) or skip_without(name)


def convert(kind, folder, *paths):
    """Have LibreOffice save files anew. Its first start is slow, so a worker keeps one profile."""
    options = "--headless", "--convert-to", kind, "--outdir", folder
    profile = f"-env:UserInstallation={Path(OFFICE_PROFILE.name).as_uri()}"
    subprocess.run([program("soffice"), profile, *options, *paths], check=True, capture_output=True)


def data(name):
    return shared(f"data/{name}")


def cli(*arguments, status=0):
    """A command in this process. A traceback fails the test."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def answer(*arguments, status=0):
    return json.loads(cli(*arguments, "--format", "json", status=status).stdout)


def column(document, name):
    return [row[name] for row in document["rows"]]


def row_where(document, **keys):
    """Return the one row of a command's JSON that has these values."""
    (row,) = (row for row in document["rows"] if keys.items() <= row.items())
    return row


def run(*arguments, status=0, command=COMMAND):
    """A command as its own process."""
    done = subprocess.run(
        [*command, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def rows(sql):
    with reading() as connection:
        return connection.execute(sql).fetchall()


def row_counts():
    tables = [*rows("SELECT table_name FROM duckdb_tables()"), ("rate_revisions",)]
    return {name: rows(f"SELECT count(*) FROM {name}")[0][0] for (name,) in tables}


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def write_settings(**lists):
    home().mkdir(exist_ok=True)
    write(
        home() / "settings.toml", "".join(f"{key} = {json.dumps(x)}\n" for key, x in lists.items())
    )


def xlsx(sheets, number_format=None):
    """A workbook of these rows by sheet name, with floats in `number_format`."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd.mm.yyyy"}) as book:
        style = book.add_format({"num_format": number_format}) if number_format else None
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(table):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, *[style] * bool(style and isinstance(cell, float)))
    return content.getvalue()


def months(first, last, value):
    """`value` is a number, or a function of the year and the month."""
    rate = value if callable(value) else lambda *_: value
    return {f"{y}-{m:02}": rate(y, m) for y in range(first, last + 1) for m in range(1, 13)}


def weekdays(first, last, value):
    """Return `value(day)` for each weekday of these years."""
    start = date(first, 1, 1)
    days = (start + timedelta(n) for n in range((date(last + 1, 1, 1) - start).days))
    return {str(day): value(day) for day in days if day.weekday() < 5}


def import_as(name, values, *options, status=0):
    """Import values by period as one series."""
    table = "date,value\n" + "".join(f"{period},{value}\n" for period, value in values.items())
    return cli("import", write(f"{name}.csv", table), "--as", name, *options, status=status)


def method_with(rule, more="", name="rule.toml"):
    """Write a method whose WACC is what this rule gives, unrounded."""
    head = 'title = "Made up"\ncountry = "IT"\nformula.wacc = "vanilla"\nsectors.grid = {}\n'
    return write(name, f"{head}inputs.wacc_pct = {{ {rule} }}\n{more}")


def ecb_csv(values, country="DE"):
    key = f"IRS.M.{country}.L.L40.CI.0000.EUR.N.Z"
    return "KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n" + "".join(
        f"{key},{m},{v},A\n" for m, v in values.items()
    )


def euribor_csv(values, tenor="6M"):
    key = f"FM.M.U2.EUR.RT.MM.EURIBOR{tenor}D_.HSTA"
    return "KEY,TIME_PERIOD,OBS_VALUE\n" + "".join(f"{key},{m},{v}\n" for m, v in values.items())


def write_prices(index, **betas):
    """Write a file of daily prices for the index, and one for each share with about that beta."""
    chance = random.Random(1)
    days = [date(2019, 1, 7) + timedelta(7 * week + day) for week in range(160) for day in range(5)]
    market = list(accumulate(chance.gauss(0, 0.005) for _ in days))
    for name, beta in ({index: 1} | betas).items():
        noise = 0 if name == index else 0.001
        prices = (100 * math.exp(beta * level + chance.gauss(0, noise)) for level in market)
        lines = (f"{day},{price:.4f}\n" for day, price in zip(days, prices, strict=True))
        write(f"{name}.csv", "Date,Close\n" + "".join(lines))


def oecd_csv(values, country="DEU"):
    header = "DATAFLOW,REF_AREA,FREQ,MEASURE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\n"
    return header + "".join(f"OECD,{country},M,IRLT,{m},{v},0\n" for m, v in values.items())


def eventually(probe, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.25)
    return found


def ask_prefect(verb, address, body=None):
    """Its server answers 503 while SQLite is locked, and expects to be asked again."""
    again = Retry(10, status_forcelist=[503], allowed_methods=None, backoff_factor=0.1)
    with requests.Session() as session:
        session.mount("http://", HTTPAdapter(max_retries=again))
        client, headers = str(uuid.uuid4()), {}
        if verb != "GET":
            token = session.get(f"{address.split('/api/')[0]}/api/csrf-token?client={client}")
            headers = {"Prefect-Csrf-Client": client, "Prefect-Csrf-Token": token.json()["token"]}
        response = session.request(verb, address, json=body, headers=headers, timeout=30)
    assert response.ok, response.text
    return response.json() if response.content else None


def own_csv(*figures):
    """Each is a series, a period and a value."""
    return "series,period,value\n" + "".join(f"{s},{p},{v}\n" for s, p, v in figures)


def wacc(sector, *arguments):
    """What `show` gives with these arguments."""
    return next(r["wacc_pct"] for r in answer("show", *arguments)["rows"] if r["sector"] == sector)


def home_files(home):
    return {path: path.is_file() and path.read_bytes() for path in home.rglob("*")}


@contextmanager
def serving_pages(*options, command=COMMAND):
    """`regwacc ui` as its own process. Gives its address, and the process."""
    arguments = [*command, "ui", "--no-browser", "--port", "0", *options]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            message = process.stderr.readline()
            assert "is at http://127.0.0.1:" in message, message
            yield message.split()[3], process
        finally:
            process.terminate()
            assert "Traceback" not in process.stderr.read()
