"""The manual says what the product does: its commands, queries and Python are run as they stand."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import regwacc
from flows import steps
from regwacc.figures.results import INPUTS
from regwacc.method.file import shipped
from regwacc.method.rules import RULES
from regwacc_app.cli import main
from tests.support import ROOT, answer, cli, column, data, run, write
from warehouse.dictionary import dictionary

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FLOWS = {"refresh", "backfill", "serve"}
STAND_INS = {
    "betaEurope.xls": "damodaran/betaEurope_2026-01.xls",
    "ratings.xls": "damodaran/ratings_2026-01.xls",
}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    found = [page for page in PAGES if any(kind in languages for kind, _ in blocks(page))]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def arguments(line):
    program, *rest = shlex.split(line.split(" > ")[0], comments=True)
    assert program == "regwacc"
    return rest


def lay_out(*folders):
    """The files that the examples name, and a stored set."""
    for folder in folders:
        shutil.copytree(folder, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    steps.derive_and_store([regwacc.load_method()], [2020])


@pytest.fixture
def desk(real_home):
    """With the real figures, which the manual prints."""
    for name, specimen in STAND_INS.items():
        shutil.copyfile(data(specimen), name)
    lay_out(DOCS / "examples", data("prices"))


def run_session(text, request):
    """Each `$` line must end with status 0 and print what stands below it; `...` is anything."""
    for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        words = arguments(line)
        if words[0] in FLOWS:
            request.getfixturevalue("mirror")
            request.getfixturevalue("prefect")
        printed = (run if words[0] in FLOWS else cli)(*words).stdout
        pattern = re.escape(expected).replace(re.escape("...\n"), "(?s:.*)")
        pattern = pattern.replace(re.escape("..."), ".*")
        assert not expected or re.fullmatch(pattern, printed), f"{line}\n{printed}"


@pages_with("console", "pycon", "sql")
def test_a_page_can_be_followed_from_top_to_bottom(page, desk, request):
    names = {}
    for language, text in blocks(page):
        if language == "toml":
            write(text.splitlines()[0].removeprefix("# "), text)
        elif language == "csv":
            assert text in [path.read_text("utf-8") for path in Path().glob("*.csv")]
        elif language == "console":
            run_session(text, request)
        elif language == "sql":
            assert answer("sql", text)["rows"], text
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs


def test_the_guides_own_method_gives_what_arithmetic_gives(real_home):
    text = next(text for language, text in blocks(DOCS / "methods.md") if language == "toml")
    found = answer("show", 2027, "--method", write("utilities.toml", text))
    # Austria's 2021 to 2025 average 2.108; in January 2026 Baa2 is 1.11 and Power's beta 0.424.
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
    if name in ("beta", "check", "import"):  # these need real files
        request.getfixturevalue("desk")
    else:
        request.getfixturevalue("made_up_home")
        lay_out(DOCS / "examples")
    shutil.copyfile("ceer-made-up.csv", "ceer.csv")
    shutil.copyfile("loans-made-up.csv", "loans.csv")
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
