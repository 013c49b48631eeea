"""The pages in headless Chromium, as a user goes through them."""

import csv
import io
import os
import re
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import WACC_2020, answer, column, own_csv, program, rows, serving_pages, write

WACCS = "#figures tbody td:nth-of-type(8) a"
SCREENS = "The set", "What changed", "Outlook", "Regulators", "Estimate", "Data"

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        # Whatever is not for 127.0.0.1 goes to a closed port.
        yield playwright.chromium.launch(
            executable_path=chromium,
            args=["--proxy-server=http://127.0.0.1:1"],
            env=dict(os.environ),
        )


@pytest.fixture
def opened(browser):
    @contextmanager
    def open_page(start="", *options):
        with serving_pages(*options) as (address, _), browser.new_context() as context:
            page, asked, errors = context.new_page(), [], []
            page.set_viewport_size({"width": 800, "height": 900})
            page.on("request", lambda request: asked.append(request.url))
            page.on(
                "console", lambda message: message.type == "error" and errors.append(message.text)
            )
            page.on("pageerror", errors.append)
            page.goto(address + start)
            yield page
        assert errors == []
        assert all(url.startswith(address) for url in asked)

    return open_page


def expect_waccs(page, values):
    expect(page.locator(WACCS)).to_have_text([f"{value:.2f}" for value in values])


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return Path(download.value.path()).read_bytes()


def test_a_what_if_follows_the_keys_and_is_traced_and_downloaded(made_up_home, opened):
    options = "--set", "gearing_pct=60", "--set", "water.asset_beta=0.45"
    changed = column(answer("show", 2020, *options), "wacc_pct")
    with opened("?year=2020") as page:
        expect_waccs(page, WACC_2020)
        page.get_by_label("Gearing, %").first.press_sequentially("60")
        expect(page.locator(".banner:visible")).to_contain_text("WHAT-IF: gearing = 60")
        page.get_by_text("Water alone").press("Enter")
        beta = page.get_by_role("group", name="Water").get_by_label("Asset beta")
        beta.fill("a lot")
        expect(page.get_by_text('"a lot" is not a usable number')).to_be_visible()
        expect(beta).to_have_value("a lot")
        beta.fill("0,45")
        expect_waccs(page, changed)
        expect(page.locator("#figures tr").last).to_contain_text("was 4.81")

        table = csv.DictReader(io.StringIO(downloaded(page, "CSV").decode()))
        assert [(float(r["wacc_pct"]), "gearing_pct=60" in r["what_if"]) for r in table] == [
            (wacc, True) for wacc in changed
        ]
        book = openpyxl.load_workbook(io.BytesIO(downloaded(page, "a workbook")), data_only=True)
        assert ("WACC, %", *changed) in book.active.values
        assert b"WHAT-IF" in downloaded(page, "a report")

        page.get_by_role("link", name="What changed").click()
        expect(page.locator(".banner:visible")).to_contain_text("gearing = 60")
        page.get_by_role("link", name="The set").click()
        page.locator(WACCS).last.click()
        expect(page.locator("summary").first).to_contain_text(f"{changed[-1]:.2f}")
        page.get_by_text("Germany's 10-year yield, 2018", exact=True).click()
        page.get_by_text("Germany's 10-year yield, 2018-03").click()
        [(digest,)] = rows("SELECT sha256 FROM loads WHERE feed = 'oecd/IRLT'")
        expect(page.locator("code:visible")).to_have_text(digest)

        page.go_back()
        expect_waccs(page, changed)
        while "gearing" in page.url:
            page.go_back()
        expect_waccs(page, WACC_2020)
        expect(page.get_by_label("Gearing, %").first).to_have_value("")
        page.get_by_label("Method").select_option("se-ei")
        page.get_by_label("Year").fill("2026")
        expect_waccs(page, [4.53])


def test_a_file_is_previewed_imported_and_withdrawn(home, opened):
    # A point more on the country premium is a point more on both debt and equity.
    name = write(
        "<b>own.csv" if os.name != "nt" else "own.csv",
        own_csv(("default_spread_pct.ee", "2019-01", 1.79)),
    )
    with opened("data?year=2021") as page:
        assert b"ceer.asset_beta" in downloaded(page, "CSV")
        page.get_by_label("Drop a file").set_input_files(name)
        page.get_by_role("button", name="Preview").click()
        expect(page.locator("main")).to_contain_text("taken as own figures")
        expect(page.locator(".narrow").first).to_contain_text(re.compile(r"Water.*\d\.\d\d"))
        assert answer("loads")["rows"] == []
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_role("status").first).to_contain_text("is load 1")
        page.goto(page.url.split("data")[0] + "?year=2020")
        expect_waccs(page, [wacc + 1 for wacc in WACC_2020])
        page.get_by_role("link", name="Data", exact=True).click()
        page.get_by_text("Withdraw", exact=True).click()
        page.get_by_label("Reason").fill("<script>a typo</script>")
        page.get_by_role("button", name="Withdraw load 1").click()
        expect(page.locator(".loads")).to_contain_text("<script>a typo</script>")
        page.goto(page.url.split("data")[0] + "?year=2020")
        expect_waccs(page, WACC_2020)


def test_an_empty_home_offers_a_refresh_and_every_screen_works_before_and_after(
    publisher, prefect, opened
):
    def go_through():
        for name in SCREENS:
            page.get_by_role("navigation").get_by_role("link", name=name).click()
            expect(page.locator("[aria-current]")).to_have_text(name)
            assert page.evaluate("document.documentElement.scrollWidth") <= 800
            assert "_pct" not in page.locator("main").inner_text()
            yield page.locator("figure svg, .bars").count()

    write("mine.toml", 'extends = "ee-2019"\nsectors.water.title = "<i>Water"')
    with opened("?year=2020", "--method", "mine.toml") as page:
        expect_waccs(page, WACC_2020)
        expect(page.locator("#figures")).to_contain_text("<i>Water")
        assert len(list(go_through())) == 6
        page.get_by_role("link", name="The set").click()
        page.get_by_role("button", name="Get the market data").click()
        expect(page.locator("h1")).to_contain_text("has finished", timeout=180_000)
        expect(page.locator("main")).to_contain_text("3 files pulled")
        assert list(go_through()) == [1, 1, 1, 1, 1, 0]
        page.get_by_role("link", name="Estimate").click()
        page.get_by_label("Country", exact=True).select_option("BR")
        (row,) = answer("estimate", "--country", "BR", "--industry", "Power")["rows"]
        expect(page.locator("#figures td.main")).to_have_text(f"{row['wacc_pct']:.2f}")
    assert rows("SELECT DISTINCT method FROM parameter_sets") == [("mine",)]
