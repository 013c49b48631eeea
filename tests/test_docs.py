"""The manual says what the product does: its commands, queries and Python are run as they stand."""

import doctest
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import regwacc
from flows import steps
from regwacc.figures.results import INPUTS
from regwacc.method.file import shipped
from regwacc.method.rules import RULES
from regwacc_app.cli import main
from tests.publisher import betas, ratings
from tests.support import (
    ROOT,
    answer,
    cli,
    column,
    ecb_csv,
    months,
    own_csv,
    run,
    write,
    write_prices,
)
from warehouse.dictionary import dictionary

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FLOWS = {"refresh", "backfill", "serve"}
# These print the publishers' figures, so tests/real_files/test_manual.py follows them.
WITH_REAL_FIGURES = {"evidence.md", "methods.md", "outlook.md", "sets.md", "sql.md"}
FROM_AN_EMPTY_HOME = {"README.md", "yearly.md"}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def pages_with_examples(real_figures):
    found = [
        page
        for page in PAGES
        if {"console", "pycon", "sql"} & {language for language, _ in blocks(page)}
        and (page.name in WITH_REAL_FIGURES) == real_figures
    ]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def arguments(line):
    program, *rest = shlex.split(line.split(" > ")[0], comments=True)
    assert program == "regwacc"
    return rest


def copy_examples_and_store_a_set(*folders):
    for folder in DOCS / "examples", *folders:
        shutil.copytree(folder, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    steps.derive_and_store([regwacc.load_method()], [2020])


@pytest.fixture
def example_files():
    """The working folder has a made-up file under each name that the examples use."""
    copy_examples_and_store_a_set()
    shutil.copyfile("ceer-made-up.csv", "ceer.csv")
    shutil.copyfile("loans-made-up.csv", "loans.csv")
    write("betaEurope.xls", betas("Europe", 2026))
    write("ratings.xls", ratings())
    write_prices("stoxx600", terna=0.6, snam=0.8, italgas=0.7)


def run_session(text, start_servers):
    """Each `$` line must end with status 0 and print what stands below it; `...` is anything."""
    for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        if line.startswith("python "):
            run(command=[sys.executable, ROOT / line.split()[1]])
            continue
        words = arguments(line)
        if words[0] in FLOWS:
            start_servers()
        printed = (run if words[0] in FLOWS else cli)(*words).stdout
        pattern = re.escape(expected).replace(re.escape("...\n"), "(?s:.*)")
        pattern = pattern.replace(re.escape("..."), ".*")
        assert not expected or re.fullmatch(pattern, printed), f"{line}\n{printed}"


def follow(page, request, publishers):
    """Run a page's examples in order. A flow gets Prefect and the fixture named `publishers`."""

    def start_servers():
        request.getfixturevalue(publishers)
        request.getfixturevalue("prefect")

    names = {}
    for language, text in blocks(page):
        if language == "toml":
            write(text.splitlines()[0].removeprefix("# "), text)
        elif language == "csv":
            assert text in [path.read_text("utf-8") for path in Path().glob("*.csv")]
        elif language == "console":
            run_session(text, start_servers)
        elif language == "sql":
            assert answer("sql", text)["rows"], text
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs


@pages_with_examples(real_figures=False)
def test_a_page_can_be_followed_from_top_to_bottom(page, request):
    if page.name not in FROM_AN_EMPTY_HOME:
        if page.name != "python.md":  # It prints Finland's table, which made-up yields would move.
            request.getfixturevalue("made_up_home")
        request.getfixturevalue("example_files")
    follow(page, request, "publisher")


def test_the_yearly_job_prints_the_method_that_the_examples_hold():
    method = (DOCS / "examples/networks.toml").read_text("utf-8")
    assert ("toml", method) in blocks(DOCS / "yearly.md")


def test_the_guides_own_method_gives_what_arithmetic_gives():
    # Austria's 2021 to 2025 average 2.108 at the ECB. In January 2026, Damodaran's Baa2 is 1.11,
    # and his beta for Power, which is bundled, is 0.424.
    yields = write("at.csv", ecb_csv(months(2021, 2025, 2.108), "AT"))
    cli("import", yields, write("own.csv", own_csv(("corporate_spread_pct.baa2", "2026-01", 1.11))))
    text = next(text for language, text in blocks(DOCS / "methods.md") if language == "toml")
    found = answer("show", 2027, "--method", write("utilities.toml", text))
    expected = [
        0.6 * (2.11 + 1.11) + 0.4 * (2.11 + beta * (1 + 0.77 * 1.5) * 5.5) / 0.77
        for beta in (0.42, 0.42, 0.35, 0.45)
    ]
    assert column(found, "wacc_pct") == pytest.approx(expected, abs=0.005)


def test_the_example_of_own_figures_makes_its_inputs_final():
    def statuses():
        (row,) = regwacc.derive("ee-2019", 2021).sector("gas-distribution")
        return {row.figures[name].status for name in ("asset_beta", "debt_premium_pct")}

    assert statuses() == {"provisional"}
    cli("import", DOCS / "examples/ceer-made-up.csv")
    assert statuses() == {"final"}


@pytest.mark.parametrize("name", main.commands)
def test_each_commands_help_has_examples_that_work(name, request):
    if name != "check":  # It would rightly find that made-up yields differ from the papers'.
        request.getfixturevalue("made_up_home")
    request.getfixturevalue("example_files")
    if name == "revoke":
        cli("approve", 2020, "--by", "The board")
    elif name == "verify":
        cli("pack", 2020, "-o", "wacc-2020.zip")
    examples = cli(name, "--help").stdout.split("Example:\n")[1].split("\n\n")[0]
    for line in examples.replace("\\\n", "").splitlines():
        command, *rest = arguments(line)
        assert command == name
        if name in (*FLOWS, "ui"):  # too slow or endless, so only their options are parsed
            main.commands[name].make_context(name, rest)
        else:
            cli(name, *rest)


def test_the_data_dictionary_is_that_of_the_views():
    assert (DOCS / "data-dictionary.md").read_text("utf-8") == dictionary()


def test_the_guide_names_every_method_input_rule_and_key():
    guide = (DOCS / "methods.md").read_text("utf-8")
    keys = [key for rule in RULES.values() for key in rule.__struct_fields__]
    assert [name for name in (*shipped(), *INPUTS, *RULES, *keys) if f"`{name}`" not in guide] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")
