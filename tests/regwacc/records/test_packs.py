"""A pack verifies anywhere, and no longer does once anything in it is changed."""

import hashlib
import io
import json
import stat
import zipfile
from pathlib import Path

import openpyxl
import pytest

import regwacc
from regwacc.method.file import shipped
from regwacc.report.publishing import publish
from sources.limits import FILE_BYTES
from tests.regwacc.sets.test_in_force import extending
from tests.support import (
    ROOT,
    answer,
    cli,
    column,
    ecb_csv,
    home_files,
    months,
    own_csv,
    row_where,
    write,
)

PREMIUM = "ceer.debt_premium_pct.gas-distribution"
YEARS = {
    "br-aneel": 2026, "ee-2014": 2014, "ee-2014-review": 2014, "ee-2019": 2027,
    "ee-2019-slovakia": 2027, "es-cnmc-electricity": 2026, "es-cnmc-gas": 2026, "estimate": 2026,
    "fi-2009": 2009, "fi-energy-2016": 2019, "gb-ofwat": 2026, "no-rme": 2022, "se-ei": 2026,
    "sk-urso": 2026, "pt-erse": 2025, "dk-forsyningstilsynet": 2026,
}  # fmt: skip


def pack(method, year):
    publish([regwacc.load_method(method)], [year])
    regwacc.write_pack("p.zip", method, year)
    return unzip("p.zip")


def unzip(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rezip(files, with_new_sums=False):
    if with_new_sums:
        lines = (
            f"{hashlib.sha256(c).hexdigest()}  {n}\n" for n, c in files.items() if n != "SHA256SUMS"
        )
        files = files | {"SHA256SUMS": "".join(lines).encode()}
    with zipfile.ZipFile("changed.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "changed.zip"


def edited(files, path, old, new):
    assert old.encode() in files[path]
    return files | {path: files[path].replace(old.encode(), new.encode(), 1)}


@pytest.fixture
def elsewhere(monkeypatch, tmp_path):
    """Return a function that moves to an empty home, which must stay empty."""
    yield lambda: monkeypatch.setenv("REGWACC_HOME", str(tmp_path / "other"))
    assert not (tmp_path / "other").exists()


@pytest.fixture(scope="module")
def own_pack(tmp_path_factory):
    """The files of an approved set that rests on a method file and two tables of the user's."""
    folder = tmp_path_factory.mktemp("packing")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("REGWACC_HOME", str(folder / "home"))
        cli("import", write("de.csv", ecb_csv(months(2009, 2018, 2))))
        cli("import", write("survey.csv", own_csv((PREMIUM, "2019-01", 1.8))))
        cli("import", write("unused.csv", own_csv(("x", 2019, 1))))
        method = "--method", extending("ee-2019", "inputs.gearing_pct = 60")
        cli("store", 2020, *method)
        cli("approve", 2020, *method, "--by", "The board")
        extending("ee-2019", "inputs.gearing_pct = 70")
        cli("withdraw", 2)
        printed = cli("pack", 2020, *method, "-o", "p.zip").stdout
        assert hashlib.sha256(Path("p.zip").read_bytes()).hexdigest() in printed
        assert (
            "confidential:\n  method/m.toml\n  sources/01-de.csv\n  sources/02-survey.csv\n\n"
            in printed
        )
        files = unzip("p.zip")
    assert not any(str(folder).encode() in content for content in files.values())
    return files


@pytest.mark.parametrize("name", shipped())
def test_a_shipped_methods_pack_verifies_until_a_file_is_changed(name, made_up_home, elsewhere):
    method = (
        extending(name, 'open = { country = "BR", industry = "Power" }')
        if name == "estimate"
        else name
    )
    if name == "pt-erse":
        cli("import", write("pt.csv", ecb_csv(months(2024, 2025, 3), "PT")))
    files = pack(method, YEARS[name])
    elsewhere()
    assert regwacc.verify_pack("p.zip").differences == []
    if name not in ("pt-erse", "estimate"):  # between them, these two have every kind of file
        return
    for path in files:
        changed = regwacc.verify_pack(rezip(files | {path: files[path] + b"\n"}))
        assert [difference.file for difference in changed.differences] == [path]
    document = json.loads(files["set/parameters.json"])
    document["rows"][0]["wacc_pct"] += 0.01
    forged = rezip(
        files | {"set/parameters.json": json.dumps(document).encode()}, with_new_sums=True
    )
    (difference,) = answer("verify", forged, status=1)["rows"]
    assert difference["figure"].endswith(" wacc_pct")


def test_a_pack_holds_the_method_and_the_files_of_its_own_time(own_pack):
    assert set(own_pack) == {
        "README.txt", "pack.json", "SHA256SUMS", "reports/report.xlsx", "reports/report.html",
        "set/parameters.csv", "set/parameters.json", "set/figures.json", "method/m.toml",
        "method/ee-2019.toml", "sources/01-de.csv", "sources/02-survey.csv",
    }  # fmt: skip
    assert b"gearing_pct = 60" in own_pack["method/m.toml"]
    checked = answer("verify", rezip(own_pack, with_new_sums=True))
    assert (checked["verified"], checked["state"]) == (True, "approved")
    assert "The pack says that The board approved the set" in " ".join(checked["notes"])


@pytest.mark.parametrize(
    ("path", "old", "new", "named"),
    [
        (
            "sources/01-de.csv",
            "2015-03,2",
            "2015-03,14",
            "water risk_free_pct is 2.0 here, but comes out as 2.10",
        ),
        ("sources/01-de.csv", "2015-03,2", "2015-03,2.001", "yield_pct.de 2015-03 is 2 here"),
        ("sources/02-survey.csv", "1.8", "oops", "it cannot be read"),
        ("method/m.toml", "60", "61", "water gearing_pct is 60.0 here, but comes out as 61"),
        ("method/m.toml", "60", "= 60", "not valid TOML"),
        ("method/ee-2019.toml", "value = 5.00", "value = 6.00", "water market_premium_pct"),
        ("set/parameters.csv", ",60,", ",61,", "heat-producer gearing_pct is 61 here"),
        ("set/parameters.json", '"final"', '"provisional"', "status is provisional here"),
        ("set/figures.json", '"2.0"', '"2.5"', "is 2.5 here"),
        ("set/figures.json", "[", "", "it cannot be read"),
        ("reports/report.html", ">0.79<", ">0.97<", "is 0.97 here, but comes out as 0.79"),
        ("pack.json", '"approved"', '"draft"', 'gives the state "approved", and not "draft"'),
        ("set/parameters.csv", ",False", ",True", "says that the set is in force"),
        ("pack.json", '"year": 2020', '"year": 2021', 'gives the year "2020"'),
    ],
)
def test_a_change_with_matching_sums_is_named(own_pack, path, old, new, named):
    forged = rezip(edited(own_pack, path, old, new), with_new_sums=True)
    assert named in " ".join(column(answer("verify", forged, status=1), "problem"))


def test_a_changed_workbook_with_matching_sums_is_named(own_pack):
    sheets = unzip(io.BytesIO(own_pack["reports/report.xlsx"]))
    for old, new in ("<v>0.79</v>", "<v>0.97</v>"), ("<f>Inputs!", "<f>1+Inputs!"):
        book = Path(rezip(edited(sheets, "xl/worksheets/sheet1.xml", old, new))).read_bytes()
        assert openpyxl.load_workbook(io.BytesIO(book)).sheetnames[0] == "Result"
        forged = rezip(own_pack | {"reports/report.xlsx": book}, with_new_sums=True)
        assert (
            "Result!B"
            in row_where(answer("verify", forged, status=1), file="reports/report.xlsx")["figure"]
        )


def test_a_file_that_is_added_or_taken_out_is_named(own_pack):
    without = {name: content for name, content in own_pack.items() if name != "sources/01-de.csv"}
    for files, with_new_sums in (
        (without, False),
        (without, True),
        (own_pack | {"sources/01-de.csv.exe": b""}, False),
    ):
        assert "sources/01-de.csv" in cli("verify", rezip(files, with_new_sums), status=1).stdout


def test_a_consistent_pack_of_an_altered_shipped_method_does_not_verify(monkeypatch, tmp_path):
    altered = tmp_path / "shipped"
    altered.mkdir()
    write(
        altered / "gb-ofwat.toml",
        shipped()["gb-ofwat"].read_text("utf-8").replace("gearing_pct = 55", "gearing_pct = 50"),
    )
    with monkeypatch.context() as patch:
        patch.setattr("regwacc.method.file.SHIPPED", altered)
        pack("gb-ofwat", 2026)
    assert "not the gb-ofwat that ships" in cli("verify", "p.zip", status=1).stdout


def test_a_file_that_only_decided_which_other_one_won_is_packed_too():
    """Straight after the first file, the third one's 1.2 would count as a rounded copy of 1.23."""
    cli("import", write("first.csv", ecb_csv(months(2009, 2018, 1.23))))
    cli("import", write("second.csv", ecb_csv({"2015-03": 5})))
    cli("import", write("third.csv", ecb_csv({"2015-03": 1.2})))
    cli("import", write("unused.csv", own_csv(("x", 2019, 1))))
    sources = [name for name in pack("ee-2019", 2020) if name.startswith("sources/")]
    assert sources == ["sources/01-first.csv", "sources/02-second.csv", "sources/03-third.csv"]
    assert regwacc.verify_pack("p.zip").passed


def test_into_leaves_a_home_for_what_ifs_and_the_users_own_is_untouched(
    own_pack, made_up_home, monkeypatch
):
    before = home_files(made_up_home)
    assert '--method "m"' in cli("verify", rezip(own_pack), "--into", "theirs").stderr
    assert "not empty" in cli("verify", "changed.zip", "--into", "theirs", status=2).stderr
    assert home_files(made_up_home) == before
    monkeypatch.setenv("REGWACC_HOME", "theirs")
    assert (
        answer("show", 2020, "--method", "m")["rows"]
        == json.loads(own_pack["set/parameters.json"])["rows"]
    )
    what_if = answer("show", 2020, "--method", "m", "--set", "gearing_pct=50")
    # Half of 2 + 0.79 + 1.8, and half of 2 + 0.79 + 0.744 × 5.
    assert row_where(what_if, sector="gas-distribution")["wacc_pct"] == 5.55
    assert column(answer("sets"), "state") == ["draft"]  # a pack cannot prove an approval


@pytest.mark.parametrize(
    "path", ["../outside", "/outside", "a/../../outside", "C:outside", "..\\outside"]
)
def test_a_path_that_leads_outside_is_refused(own_pack, path):
    message = cli(
        "verify", rezip(own_pack | {path: b"x"}, True), "--into", "a/theirs", status=2
    ).stderr
    assert "could lead outside it" in message
    assert not Path("a").exists()


def test_a_link_a_large_file_and_too_many_files_are_refused(own_pack):
    link = zipfile.ZipInfo("method/link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    for members, cause in [
        ({link: b"/etc/passwd"}, "is a link"),
        ({"large": bytes(FILE_BYTES + 1)}, "larger than the limit"),
        ({f"{n}": b"" for n in range(1000)}, "limit of 1000 files"),
    ]:
        with zipfile.ZipFile(rezip(own_pack), "a", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        assert cause in cli("verify", "changed.zip", status=2).stderr


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 2', "newer regwacc"),
        ('"method": "m"', '"method": "../m"', "not valid"),
    ],
)
def test_a_manifest_that_cannot_be_used_is_refused(own_pack, old, new, cause):
    assert (
        cause
        in cli("verify", rezip(edited(own_pack, "pack.json", old, new), True), status=2).stderr
    )


def test_what_is_no_pack_is_refused():
    assert "not a zip file" in cli("verify", write("p.zip", "text"), status=2).stderr
    assert "not a pack" in cli("verify", rezip({"other.txt": b""}), status=2).stderr
    assert "No set of ee-2019 is stored" in cli("pack", 2020, "-o", "p.zip", status=1).stderr


def test_a_pack_of_format_1_verifies():
    """Version 0.3.0 wrote it, from the files that `own_pack` makes. It must never be made again."""
    assert answer("verify", ROOT / "tests/formats/pack1.zip")["verified"]
