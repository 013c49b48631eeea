"""What the screens say and do, as a client without the script gets them from a real server."""

import csv
import io
import mimetypes
import os
import re
import socket
import threading
import zipfile
from decimal import Decimal
from urllib.parse import urljoin

import lxml.html
import pytest
import requests
import uvicorn

import regwacc
from regwacc_app.web.app import make_app
from regwacc_app.web.state import AppState
from tests.support import (
    answer,
    cli,
    column,
    ecb_csv,
    eventually,
    months,
    own_csv,
    write,
    write_settings,
)

SCREENS = "/", "/sets", "/changes", "/outlook", "/compare", "/estimate", "/series", "/data"
TERMINAL_WORDS = r"(?<![\w-])--[a-z]|`regwacc|REGWACC_|(?<![\w.])(wacc|gearing|tax|risk_free)_pct"


class Site:
    def __init__(self, address, state):
        self.address, self.state = address, state

    def fetch(self, path, **query):
        return requests.get(urljoin(self.address, path), query)

    def get(self, path, **query):
        return lxml.html.fromstring(self.fetch(path, **query).text)

    def post(self, path, file=None, **fields):
        files = file and {"files": file}
        origin = {"Origin": self.address}
        response = requests.post(self.address + path, fields, files=files, headers=origin)
        return lxml.html.fromstring(response.text, base_url=response.url)


@pytest.fixture
def site():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port, state = listener.getsockname()[1], AppState([], dict(os.environ))
        server = uvicorn.Server(uvicorn.Config(make_app(state, port), log_level="error"))
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        yield Site(f"http://127.0.0.1:{port}", state)
        server.should_exit = True
        thread.join()


def said(page, path="//main"):
    return " ".join(" ".join(part.text_content() for part in page.xpath(path)).split())


def cells(page, table):
    return [[said(cell, ".") for cell in row] for row in page.get_element_by_id(table).iter("tr")]


def form_of(page, action):
    return dict(page.xpath(f"//form[@action='{action}']")[0].form_values())


def test_each_screen_has_a_title_of_its_own_and_each_table_a_download(made_up_home, site):
    cli("store", 2020)
    titles = []
    for path in *SCREENS, "/methods", "/series?name=ecb.yield_pct.de", "/?year=2019":
        page = site.get(path)
        titles.append(page.findtext(".//title"))
        assert not re.search(TERMINAL_WORDS, said(page)), path
        links = page.xpath("//p[@class='table-download']/a/@href")
        tables = page.xpath("//table[@class!='bars' or not(@class)]/@id")
        assert len(tables) == len(page.xpath("//table[@class!='bars' or not(@class)]"))
        assert sorted(link.split("table=")[1] for link in links) == sorted(tables), path
    assert len(set(titles)) == len(titles)
    assert "ee-2019 for 2019" in titles[-1]


def test_a_table_is_downloaded_as_shown_with_what_it_is(site):
    query = {"year": 2020, "from_year": 2020, "set.market_premium_pct": 6, "table": "changes"}
    rows = list(
        csv.reader(io.StringIO(site.fetch("/changes", **query).content.decode("utf-8-sig")))
    )
    # Water's equity beta is 0.752, and half of it is equity.
    assert rows[rows.index(["Water: WACC", "4.81", "5.18", "37.00"]) + 2 :][:2] == [
        ["Market premium", "5.00", "6", "37.60"],
        ["Rounding", "–", "–", "-0.60"],
    ]
    assert "It applies to ee-2019 2020 only" in rows[rows.index([""] * 4) + 2][0]


def test_the_changes_between_two_methods_name_both_and_pair_sectors_of_a_kind(site):
    query = {"from_method": "ee-2019", "from_year": 2020, "method": "sk-urso", "year": 2026}
    page = site.get("/changes", **query)
    assert page.get_element_by_id("method").get("data-clears") == ""
    headings, *rows = cells(page, "changes")
    assert [heading.split(" final")[0] for heading in headings[1:3]] == [
        "ee-2019 2020",
        "sk-urso 2026",
    ]
    assert any(re.fullmatch("Electricity transmission to .*: WACC", row[0]) for row in rows)
    assert "give it a WACC" not in said(page)
    for body in page.get_element_by_id("changes").iter("tbody"):
        lines = [line for line in body if said(line, "th") != "Applied WACC"]
        total, *parts = (Decimal(said(line, "td[3]").replace("−", "-")) for line in lines)
        assert total == sum(parts)
    assert said(site.get("/changes", method="fi-2009"), "//thead").count("not in force") >= 1


@pytest.mark.parametrize(
    ("name", "value"), [("tv.asset_beta", 1), ("gearing_pct+", 60), ("tax_pct", "a lot")]
)
def test_a_what_if_that_does_not_apply_is_named_and_breaks_no_link(site, name, value):
    query = {"year": 2020, f"set.{name}": value}
    assert "is left out" in said(site.get("/changes", **query), "//*[@id='error-above']")
    page = site.get("/", **query)
    assert "is left out" in said(page, "//*[@id='error-above']")
    assert page.get_element_by_id(f"set.{name}").value == str(value)
    for link in page.xpath("//a[.='CSV']/@href | (//table[@id='figures']//a)[1]/@href"):
        assert site.fetch(link).ok


def test_a_what_if_with_no_usual_field_gets_one_and_the_figure_before_keeps_its_places(site):
    page = site.get("/", year=2020, **{"set.equity_beta": 1, "set.risk_free_pct": "2"})
    assert page.get_element_by_id("set.equity_beta").value == "1"
    water = " ".join(cells(page, "figures")[-1])
    assert "was 1.41" in water
    assert "was 0.752" in water


@pytest.mark.parametrize("start", ["/?year=2020", "/changes?year=2021"])
def test_the_way_back_from_a_figure_ends_at_that_figure(site, start):
    link = site.get(start).xpath("//table//a[contains(@href, 'unfold')]")[5]
    assert site.get(link.get("href")).xpath("//a[.='← Back']/@href") == [
        f"{start}#{link.get('id')}"
    ]
    foreign = site.get("/unfold?year=2020&row=water&figure=wacc_pct&back=//127.0.0.1:9")
    assert foreign.xpath("//a[.='← Back']/@href") == ["/?year=2020"]


def test_the_grid_gives_what_the_what_ifs_give(site):
    query = {"year": 2020, "sector": "water", "across": "gearing_pct", "across_values": "40;60"}
    options = "--set", "risk_free_pct+=0.5", "--set", "gearing_pct=60"
    grid = {row[0]: row[-1] for row in cells(site.get("/", **query), "grid-1")}
    assert float(grid["+0.5"]) == column(answer("show", 2020, *options), "wacc_pct")[-1]


def test_a_double_click_and_the_way_back_report_the_one_success(site):
    preview = site.post("/data/upload", ("own.csv", own_csv(("x", 2020, 1))))
    for _ in range(2):
        assert "is load 1" in said(site.post("/data/import", **form_of(preview, "/data/import")))
    assert "This import has been made" in said(site.get(preview.base_url))
    for _ in range(2):
        assert "Withdrew load 1" in said(site.post("/data/withdraw", load=1))


def test_a_preview_names_every_move_of_its_own_file_with_the_largest_first(site):
    cli("store", 2020)
    cli(
        "import",
        write("earlier.csv", own_csv(("ceer.asset_beta.gas-distribution", "2019-01", 0.5))),
    )
    page = site.post("/data/upload", ("own.csv", own_csv(("x", 2020, 1))))
    assert "The stored set" not in said(page)
    page = site.post(
        "/data/upload", ("own.csv", own_csv(("default_spread_pct.ee", "2019-01", 1.79)))
    )
    assert said(page, "//ul[@class='notes']").count(" from ") == len(answer("show", 2020)["rows"])
    larger = own_csv(
        ("ceer.debt_premium_pct.gas-distribution", "2019-01", 3),
        ("ceer.debt_premium_pct.electricity-transmission", "2019-01", 1.3),
    )
    assert "would move: Gas distribution" in said(site.post("/data/upload", ("own.csv", larger)))


def test_a_refused_file_is_not_in_the_green_box(site):
    files = [("files", ("good.csv", own_csv(("x", 2020, 1)))), ("files", ("bad.csv", "a,b\n1,2\n"))]
    response = requests.post(
        f"{site.address}/data/upload", files=files, headers={"Origin": site.address}
    )
    preview = lxml.html.fromstring(response.text)
    page = site.post("/data/import", **form_of(preview, "/data/import"))
    assert "bad.csv" in said(page, "//p[@class='problem']")
    assert "bad.csv" not in said(page, "//div[@class='done']")
    assert not re.search(TERMINAL_WORDS, said(page))


def test_a_withdrawn_download_is_restored(made_up_home, site):
    before = answer("sql", "FROM bond_yields SELECT count(*) AS n, sum(yield_pct) AS s")["rows"]
    load = next(row["load_id"] for row in answer("loads")["rows"] if row["file"] == "oecd/IRLT")
    assert form_of(site.post("/data/withdraw", load=load), "/data/restore") == {"load": str(load)}
    assert not site.post("/data/restore", load=load).xpath("//form[@action='/data/restore']")
    after = answer("sql", "FROM bond_yields SELECT count(*) AS n, sum(yield_pct) AS s")["rows"]
    assert after == [pytest.approx(before[0])]


def test_an_estimate_without_the_global_betas_is_no_regulators_set(made_up_home, site):
    loads = [row["load_id"] for row in answer("loads")["rows"] if "betaGlobal" in row["file"]]
    cli("withdraw", *loads)
    assert "no regulator's rate" in said(site.get("/estimate"))
    page = site.get("/estimate", region="Global")
    assert "No betas of Global" in said(page)
    assert not page.xpath("//table")


def test_debt_that_is_cheaper_than_the_risk_free_rate_draws_a_warning(site):
    # The circular for gas has a cost of debt of 2.24 and a risk-free rate of 3.03.
    warning = "the cost of debt is 79 basis points below the risk-free rate"
    assert warning in said(site.get("/", method="es-cnmc-gas", year=2026))
    assert "below the risk-free" not in said(site.get("/", method="es-cnmc-electricity", year=2026))
    cli("import", write("es.csv", ecb_csv(months(2015, 2026, 5.35), "ES")))
    outlook = said(site.get("/outlook", method="es-cnmc-electricity"), "//p[@class='doubt']")
    projected = regwacc.project_set("es-cnmc-electricity", 2032).rows[0]
    points = 100 * (projected["risk_free_pct"] - projected["cost_of_debt_pct"])
    assert f"In 2032, the cost of debt is {points:.0f} basis points below" in outlook


def test_the_homes_methods_are_chosen_and_its_other_settings_stay(home, site):
    write_settings(notify=["json://127.0.0.1:1"])
    site.post("/methods/upload", ("mine.toml", 'extends = "fi-2009"'))
    site.post("/methods/choose", method="mine", **{"use.se-ei": "on"})
    assert [each["method"] for each in answer("status")["next"]] == ["mine", "se-ei"]
    assert "json://127.0.0.1:1" in (home / "settings.toml").read_text()
    assert "Store mine for 2009" in said(site.get("/", year=2009))


def test_an_uploaded_method_extends_only_a_shipped_or_an_uploaded_one(home, site, tmp_path):
    write("secret.toml", 'extends = "ee-2019"')
    for parent in tmp_path / "secret.toml", "../../secret.toml", "base.toml":
        page = site.post("/methods/upload", ("mine.toml", f"extends = '{parent}'"))
        assert "may extend only" in said(page, "//p[@class='problem']")
    assert not (home / "methods").exists()
    for name, parent in ("base", "ee-2019"), ("mine", "base.toml"), ("mine", "fi-2009"):
        page = site.post("/methods/upload", (f"{name}.toml", f"extends = '{parent}'"))
    assert "replaces the earlier file" in said(page)
    assert ["base.toml" in path.read_text() for path in home.glob("methods/replaced/*")] == [True]


def test_a_set_that_moves_under_its_stored_method_says_so_even_if_another_is_not_stored(site):
    site.post("/methods/upload", ("mine.toml", 'extends = "ee-2019"'))
    site.post("/sets/store", method="mine", year=2020)
    site.post("/methods/upload", ("mine.toml", 'extends = "ee-2019"\ninputs.gearing_pct = 60'))
    own = write("own.csv", own_csv(("default_spread_pct.ee", "2019-01", 1.79)))
    assert "not its changed file" in cli("import", own).output
    assert "The data had moved mine for 2020" in said(site.post("/sets/store", year=2040))


def test_an_out_of_date_version_needs_a_tick_and_a_changed_pack_does_not_verify(site):
    which = {"method": "ee-2019", "year": 2020, "version": 1}
    site.post("/sets/store", method="ee-2019", year=2020)
    cli("import", write("own.csv", own_csv(("default_spread_pct.ee", "2019-01", 1.79))))
    assert "from 5.76 to 6.76" in said(site.get("/sets"))
    assert "Tick the box" in said(site.post("/sets/approve", by="The board", **which))
    site.post("/sets/approve", by="The board", out_of_date="on", **which)
    assert column(answer("sets"), "state") == ["approved"]
    pack = io.BytesIO(site.fetch("/sets/download", **which, **{"as": "zip"}).content)
    with zipfile.ZipFile(pack, "a") as added_to:
        added_to.writestr("more.txt", "more")
    assert "does NOT verify" in said(site.post("/sets/verify", ("p.zip", pack.getvalue())))
    site.post("/sets/revoke", by="The board", reason="A typo", **which)
    assert column(answer("sets"), "state") == ["revoked"]


def test_a_refresh_shows_on_the_data_screen_and_can_be_stopped(site):
    page = site.post("/data/refresh", method="se-ei", year=2026)
    assert "It is for se-ei for 2026" in said(page)
    assert "A refresh of se-ei for 2026 is running" in said(site.get("/data"))
    site.post("/refresh/stop")
    eventually(lambda: "The refresh was stopped" in said(site.get("/refresh")))


def test_a_refresh_that_fetches_nothing_has_failed(prefect, site):
    site.post("/data/refresh", year=2020)
    eventually(lambda: not site.state.refresh.is_running)
    page = site.get("/refresh")
    assert said(page, "//h1") == "The refresh failed: nothing could be fetched"
    assert said(page, "//ol//span") == "failed failed failed done"


def test_the_script_has_its_type_whatever_the_system_says(site, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert site.fetch("/static/live.js").headers["content-type"].startswith("text/javascript")
