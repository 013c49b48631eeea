import pytest

import regwacc
from tests.support import answer, cli, column, write, write_settings


def test_the_homes_methods_are_stored_and_the_first_is_every_default(home):
    write_settings(methods=["mine.toml", "fi-2009"])
    write(home / "mine.toml", 'extends = "fi-2009"\ninputs.tax_pct = 20')
    assert [each["method"] for each in answer("store", 2009)["sets"]] == ["mine", "fi-2009"]
    assert [each["method"] for each in answer("status")["next"]] == ["mine", "fi-2009"]
    assert set(column(answer("show", 2009), "tax_pct")) == {20}
    assert "mine 2009" in cli("approve", 2009, "--by", "The board").output
    assert "mine" in cli("diff", 2009, 2009).output
    assert regwacc.derive().method.name == regwacc.stored_set().method.name == "mine"
    assert answer("show", 2020, "--method", "ee-2019")["method"] == "ee-2019"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_file_reads_as_windows_saves_it(home, encoding):
    home.mkdir()
    write(home / "settings.toml", 'methods = "se-ei"\r\n'.encode(encoding))
    assert answer("show", 2026)["method"] == "se-ei"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('method = ["se-ei"]', "method: no such key. Did you mean"),
        ("methods = [2026]", "methods: give a list of texts"),
        ('methods = ["se-e1"]', 'methods: "se-e1" is neither a method nor a file'),
        ('methods = ["json://me:s3cret@127.0.0.1"]', "methods: an address belongs under notify"),
        ('[notify]\nto = "json://me:s3cret@127.0.0.1"', "notify: give a list of texts"),
        ("notify = [json://me:s3cret@127.0.0.1]", "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_key_and_no_address(home, text, cause):
    home.mkdir()
    write(home / "settings.toml", text)
    said = cli("show", 2020, status=2).output
    assert f"settings.toml: {cause}" in said
    assert "s3cret" not in said
