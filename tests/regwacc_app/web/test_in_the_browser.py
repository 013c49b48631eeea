"""The pages in headless Chromium, as a user goes through them."""

import csv
import io
import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, WACC_2020, answer, column, program, rows, run, serving_pages, write

WACCS = "#figures tbody td:nth-of-type(8) a"
SCREENS = "The set", "What changed", "Outlook", "Regulators", "Estimate", "Data"
FILES = {
    "yields.csv": "bond_yield_pct",
    "spreads.csv": "bond_spread_pct",
    "prices.csv": "",
    "accounts.csv": "",
}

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
        expect(page.get_by_text('"a lot" is not a usable number').last).to_be_visible()
        expect(beta).to_have_value("a lot")
        beta.fill("0,45")
        expect_waccs(page, changed)
        for width, height in (1366, 650), (375, 667):
            page.set_viewport_size({"width": width, "height": height})
            beta.scroll_into_view_if_needed()
            expect(page.locator("#in-short span").last).to_be_in_viewport()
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
        page.get_by_label("Year").fill("")
        expect(page).not_to_have_title(re.compile("for 2020"))
        year = re.search(r"for (\d{4})", page.title())[1]
        assert f",{year},".encode() in downloaded(page, "CSV")
        page.get_by_label("Method").select_option("se-ei")
        page.get_by_label("Year").fill("2026")
        expect_waccs(page, [4.53])


def test_a_method_goes_from_upload_to_an_approved_set_its_annex_and_a_verified_pack(opened):
    run(command=[sys.executable, ROOT / "docs/examples/make_decision.py"])

    def go_to(screen):
        page.get_by_role("navigation").get_by_role("link", name=screen, exact=True).click()

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    with opened("methods") as page:
        page.get_by_label("Drop a method file").set_input_files("networks.toml")
        press("Upload")
        page.get_by_label("The default").select_option("networks")
        press("Save")
        for file, name in FILES.items():
            go_to("Data")
            page.get_by_label("Drop a file").set_input_files(file)
            page.get_by_label("Name, if it is one series").fill(name)
            page.get_by_label("Share prices", exact=True).set_checked(file == "prices.csv")
            press("Preview")
            page.get_by_role("button", name="Import").dblclick()
            expect(page.locator(".done")).to_contain_text(f"{file} is load")
        go_to("The set")
        page.get_by_label("Year").fill("2027")
        expect(page).to_have_url(re.compile("year=2027"))
        expect(page.locator("#peers-1")).to_contain_text("northgrid")
        wacc = page.locator("#figures td.main").inner_text().strip()
        press("Store networks for 2027")
        page.get_by_label("Name").fill("<b>The board")
        page.get_by_label("Reference").fill("Decision 7/2026")
        press("Approve version 1")
        expect(page.locator("main")).to_contain_text("By <b>The board")
        annex = docx.Document(io.BytesIO(downloaded(page, "a Word annex")))
        write("pack.zip", downloaded(page, "a pack"))
        go_to("Stored sets")
        page.get_by_label("Drop a pack").set_input_files("pack.zip")
        press("Verify")
        expect(page.locator("h1")).to_have_text("pack.zip is verified")
        expect(page.locator("#figures td.main")).to_have_text(wacc)
    facts, result = ([cell.text for cell in table._cells] for table in annex.tables[:2])
    assert "Approved, version 1, by <b>The board" in " ".join(facts)
    assert result[-1] == wacc == f"{wacc_by_numpy():.2f}"


def wacc_by_numpy():
    """Work networks.toml out for 2027 from the made-up files."""

    def mean_of(file):
        return round(pd.read_csv(file, index_col=0).loc["2021-01":"2025-12", "value"].mean(), 2)

    returns = pd.read_csv("prices.csv", index_col=0).loc["2023":"2026"].pct_change().dropna()
    accounts = pd.read_csv("accounts.csv").query("period > '2023'")
    gearings = accounts.groupby("series")["value"].mean() / 100
    betas = [
        np.polyfit(returns["market"], returns[name.split(".")[1]], 1)[0] * (1 - gearing)
        for name, gearing in gearings.items()
    ]
    gearing, risk_free = round(gearings.mean(), 3), mean_of("yields.csv")
    equity = risk_free + 5.5 * round(np.mean(betas), 3) / (1 - gearing)
    return gearing * (risk_free + mean_of("spreads.csv")) + (1 - gearing) * equity / 0.76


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
        expect(page.locator(".steps .final")).to_have_count(4)
        assert list(go_through()) == [1, 1, 1, 1, 1, 0]
        page.get_by_role("link", name="Estimate").click()
        page.get_by_label("Country", exact=True).select_option("BR")
        (row,) = answer("estimate", "--country", "BR", "--industry", "Power")["rows"]
        expect(page.locator("#figures td.main")).to_have_text(f"{row['wacc_pct']:.2f}")
    assert rows("SELECT DISTINCT method FROM parameter_sets") == [("mine",)]
