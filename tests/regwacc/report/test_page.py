"""The HTML report."""

import os
import subprocess
from http.server import SimpleHTTPRequestHandler
from pathlib import Path

import lxml.html
import pytest

from tests.conftest import serving
from tests.support import WACC_2020, cli, program, rows, write


def page(*arguments):
    cli("report", *arguments, "-o", "r.html")
    return lxml.html.fromstring(Path("r.html").read_text("utf-8"))


def test_chromium_shows_the_figures_and_the_charts_and_asks_for_nothing(made_up_home):
    chromium = program("chromium")
    page(2020)
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append((self.command, self.path, self.headers.get("Referer")))

    with serving(Handler) as base:
        # With our server as its proxy, whatever the browser asks for comes here and no further.
        flags = [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            f"--proxy-server={base}",
            f"--user-data-dir={Path('profile').absolute()}",
            "--log-net-log=net.json",
        ]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        shown = subprocess.run(
            [chromium, *flags, "--dump-dom", f"{base}/r.html"],
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
    dom = lxml.html.fromstring(shown.stdout)
    assert [float(cell.text) for cell in dom.xpath("//*[@id='result']//tr/td[6]")] == WACC_2020
    assert len(dom.xpath("//figure/svg")) == 7
    assert [path for _, path, _ in asked if path.startswith("/")] == ["/r.html"]
    assert f'"initiator":"{base}"' not in Path("net.json").read_text("utf-8")
    assert dom.xpath("//script | //@src | //@href[not(starts-with(., 'data:'))]") == []


def test_the_page_marks_what_is_provisional_shows_gaps_and_lists_its_files(made_up_home):
    dom = page(2027)
    assert [section.get("id") for section in dom.xpath("//section")] == [
        "result",
        "parameters",
        "history",
        "sensitivity",
        "outlook",
        "market",
        "observations",
        "sources",
    ]
    assert len(dom.xpath("//*[@id='result']//td[contains(@class, 'provisional main')]")) == 8
    assert "for 2026 are provisional" in dom.get_element_by_id("chart-bridge").text_content()
    lines = dom.xpath("//*[@id='chart-betas']//g[contains(@class, 'mark-line')]/path/@d")
    # Damodaran's two industries have three stretches: 2012 to 2019, 2023, and 2025 to 2026.
    assert sorted(line.count("M") for line in lines) == [1, 1, 1, 1, 3, 3]
    sources = dom.get_element_by_id("sources").text_content()
    for (digest,) in rows(
        "SELECT sha256 FROM loads WHERE feed IN ('oecd/IRLT', 'ecb/FM', 'damodaran/ratings')"
    ):
        assert digest in sources
    assert "European Central Bank" in sources


def test_users_text_stays_text_and_a_what_if_is_marked():
    text = '<script>x</script> & "<img src=x>"'
    write("m.toml", f"extends = 'fi-2009'\ntitle = '{text}'\nsectors.tv.title = '{text}'")
    dom = page(2009, "--method", "m.toml", "--set", "gearing_pct=40")
    assert dom.xpath("//script | //img") == []
    assert dom.find_class("kicker")[0].text == text
    assert "gearing = 40" in dom.find_class("banner")[0].text


@pytest.mark.parametrize(
    ("method", "year"), [("ee-2014", 2014), ("ee-2014-review", 2014), ("ee-2019-slovakia", 2020)]
)
def test_every_method_has_a_page_with_no_warehouse(method, year):
    assert len(page(year, "--method", method).xpath("//figure/svg")) >= 2
