"""A stored version stays as it was, whatever becomes of the data and of its method's file."""

import shutil
from pathlib import Path

import duckdb
import pytest

import regwacc
from flows.steps import derive_and_store
from tests.regwacc.sets.test_statuses_and_notes import PREMIUM, extending, notes
from tests.support import (
    ROOT,
    answer,
    cli,
    own_csv,
    rows,
    wacc,
    write,
)
from warehouse.home import now


def store(path, year=2020):
    return derive_and_store([regwacc.load_method(path)], [year]).sets[0].result.method.name


def test_a_stored_version_is_as_it_was_whatever_became_of_its_file():
    method = extending("inputs.market_premium_pct = 6")
    first = answer("show", 2020, *method)
    store("m.toml")
    cli("import", write("typo.csv", own_csv((PREMIUM, "2019-01", 1.8))))
    extending("inputs.market_premium_pct = 7")
    store("m.toml")
    Path("m.toml").unlink()
    stored = answer("show", 2020, *method, "--stored", 1)
    assert (stored["rows"], stored["notes"]) == (first["rows"], first["notes"])
    last = answer("show", "--method", "m", "--stored", "last")
    assert (last["version"], last["rows"][0]["market_premium_pct"]) == (2, 7)
    tree = answer("explain", 2020, "gas-distribution", *method, "--stored", 1)
    assert f"{PREMIUM} 2019-01" in [row["figure"] for row in tree["rows"] if row["value"] == 1.08]
    cli("report", 2020, *method, "--stored", 1, "-o", "r.html")
    assert "Draft, version 1" in Path("r.html").read_text("utf-8")
    assert "its last is 2" in cli("show", 2020, *method, "--stored", 3, status=2).stderr
    assert "only for 2020" in cli("show", 2021, *method, "--stored", 1, status=1).stderr


def test_an_earlier_releases_version_that_cannot_be_derived_again_keeps_its_figures(home):
    shutil.unpack_archive(ROOT / "tests/formats/format4.zip", home)
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("UPDATE set_rows SET wacc_pct = 9.99 WHERE sector = 'water'")
    assert wacc("water", 2020, "--stored", 1) == 9.99
    explained = answer("explain", 2020, "water", "--stored", 1)
    assert "cannot be traced" in explained["notes"][-1]
    assert not explained["in_force"]
    for name in "r.xlsx", "r.html":
        cli("report", 2020, "--stored", 1, "-o", name)
    assert "9.99" in Path("r.html").read_text("utf-8")
    assert "would not verify" in cli("pack", 2020, "--stored", 1, "-o", "p.zip", status=1).stderr
    assert not Path("p.zip").exists()


@pytest.mark.parametrize(
    ("method", "year"),
    [("ee-2019", 2027), ("fi-2009", 2009), ("es-cnmc-gas", 2026), ("sk-urso", 2020)],
)
def test_a_record_gives_back_the_whole_tree_for_both_readers(method, year, made_up_home):
    def everything(result):
        words = result.reader.words
        figures = [
            (
                str(f.value),
                f.status,
                f.op,
                f.places,
                f.origin,
                f.label,
                words(f.label),
                words(f.rule),
            )
            for f in result.figures()
        ]
        return figures, result.remarks, result.notes_for_reports(), result.lacks(), result.in_force

    derived = regwacc.derive(method, year)
    store(method, year)
    stored = regwacc.stored_set(method, year)
    assert everything(stored) == everything(derived)
    assert [note.facts() for note in stored.remarks] == [note.facts() for note in derived.remarks]


def test_explain_reads_a_stored_tree_and_does_not_derive_it_again(made_up_home, monkeypatch):
    derived = answer("explain", 2020, "water", "--months")["rows"]
    store("ee-2019")
    with duckdb.connect(made_up_home / "warehouse.duckdb") as connection:
        connection.execute("UPDATE observation_revisions SET value = 9")
    assert wacc("water", 2020) > 12
    assert answer("explain", 2020, "water", "--months", "--stored", 1)["rows"] == derived


def test_a_version_whose_record_is_lost_keeps_its_figures_and_says_so(home):
    store("ee-2019")
    (record,) = (home / "raw" / "sets").iterdir()
    record.write_bytes(b"torn")
    assert wacc("water", 2020, "--stored", 1) == 4.81
    assert record.name in notes(2020, "--stored", 1)
    assert record.name in cli("rebuild", status=1).stderr


def test_store_keeps_new_words_in_a_methods_notes():
    for note, version in ("One way.", 1), ("One way.", 1), ("Another way.", 2):
        stored = answer("store", 2020, *extending(f'notes = ["{note}"]'))
        assert (stored["version"], stored["notes"][-1]) == (version, note)


def test_as_of_says_when_it_finds_no_load_or_another_set_was_stored():
    method = extending("inputs.market_premium_pct = 6")
    store("m.toml")
    before = now().isoformat()
    cli("import", write("x.csv", own_csv(("x", 2020, 1))))
    after = now().isoformat()
    assert "No load is known from that time" in notes(2020, *method, "--as-of", before)
    assert "Warning" not in notes(2020, *method, "--as-of", after)
    extending("inputs.market_premium_pct = 7")
    assert "version 1, differs from this one" in notes(2020, *method, "--as-of", after)


def test_two_methods_whose_files_have_one_name_are_stored_apart():
    for folder, premium in ("a", 6), ("b", 7), ("copy", 6):
        Path(folder).mkdir()
        extending(f"inputs.market_premium_pct = {premium}", f"{folder}/m.toml")
    assert [store(f"{folder}/m.toml") for folder in ("a", "b", "copy", "a")] == [
        "m",
        "m-2",
        "m",
        "m",
    ]
    extending("inputs.market_premium_pct = 8", "a/m.toml")
    extending("inputs.market_premium_pct = 9", "copy/m.toml")
    assert [store("a/m.toml"), store("copy/m.toml")] == ["m", "m-3"]
    premia = "SELECT DISTINCT method, market_premium_pct FROM parameter_sets ORDER BY 1"
    assert rows(premia) == [("m", 8), ("m-2", 7), ("m-3", 9)]
    stored = answer("show", 2020, "--method", "b/m.toml", "--stored", "last")
    assert stored["rows"][0]["market_premium_pct"] == 7
