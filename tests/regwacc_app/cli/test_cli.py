"""What all commands share."""

import sys

import pytest

import regwacc
from regwacc.method.file import DEFAULT
from regwacc_app.cli.options import DEFAULT_METHOD
from tests.support import cli, run, write

HEAVY = "prefect pandas numpy statsmodels sdmx altair xlsxwriter requests"


@pytest.mark.parametrize(
    "arguments",
    [
        ["show", 2020],
        ["explain", 2020, "water"],
        ["sql", "FROM euribor"],
        ["check", "--method", "se-ei"],
    ],
)
def test_the_quick_commands_load_no_heavy_library(made_up_home, arguments):
    script = (
        "import sys; from regwacc_app.cli import main; main(standalone_mode=False); "
        f"sys.exit(' '.join(set({HEAVY.split()}) & set(sys.modules)) or 0)"
    )
    assert run(script, *arguments, command=[sys.executable, "-c"]).stdout


def test_version_and_the_default_method():
    assert cli("--version").stdout == f"regwacc {regwacc.__version__}\n"
    assert DEFAULT_METHOD == DEFAULT  # the command line repeats it, to start without the engine


@pytest.mark.parametrize(
    ("words", "offered"), [("regwacc exp", "explain"), ("regwacc show --method fi-2", "fi-2009")]
)
def test_shell_completion(monkeypatch, words, offered):
    monkeypatch.setenv("_REGWACC_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", words)
    monkeypatch.setenv("COMP_CWORD", str(words.count(" ")))
    assert cli().stdout.split() == [f"plain,{offered}"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["backfill", 2027, 2015], "backwards"),
        (["refresh", "--method", "absent.toml"], "no such method file"),
        (["sql", "SELEC"], "syntax error"),
    ],
)
def test_bad_usage_is_found_before_any_server_starts(home, arguments, message):
    assert message in cli(*arguments, status=2).stderr
    assert not home.exists()


def test_users_text_does_not_steer_the_terminal():
    write("m.toml", 'extends = "fi-2009"\ntitle = "\\u001b]0;x\\u0007"')
    assert "\x1b" not in cli("show", 2009, "--method", "m.toml").stdout
