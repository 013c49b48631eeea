"""Installs from uv's cache alone, which `uv run` has filled."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.support import ROOT, UV, WACC_2020, needs_uv, rows, run, serving_pages, write

BIN = "Scripts" if os.name == "nt" else "bin"

pytestmark = needs_uv


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The project as a git repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "regwacc"
    shutil.copytree(
        ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "uv.lock", "dist")
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in ["init", "-q"], ["add", "-A"], [*identity, "commit", "-qm", "All"]:
        subprocess.run(["git", *arguments], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_runs_from_a_folder_with_flows_and_sources_of_its_own(
    source, publisher, prefect, way, monkeypatch
):
    requirement, new = f"git+{source.as_uri()}", Path("new").absolute()
    if way == "wheel":
        run("build", "--wheel", "--out-dir", "dist", source, command=UV)
        (requirement,) = Path("dist").glob("*.whl")
    # First what the package declares, without the tests' tools; then the package itself.
    monkeypatch.setenv("UV_PROJECT_ENVIRONMENT", str(new))
    only_declared = "--frozen", "--no-dev", "--no-install-project", "--no-compile-bytecode"
    run("sync", "--project", ROOT, "--python", sys.executable, *only_declared, command=UV)
    run("pip", "install", "--python", new, requirement, command=UV)
    for name in "flows", "sources":
        Path(name).mkdir()
        write(f"{name}/__init__.py", f"raise SystemExit('the wrong {name}')")
    command = [new / BIN / "regwacc"]
    if way == "git":  # pip builds the same wheel from it
        assert "4.81" in run("store", 2020, command=command).stdout
        assert [wacc for (wacc,) in rows("SELECT wacc_pct FROM parameter_sets")] == WACC_2020
        return
    assert "final" in run("refresh", "--best-effort", "--year", 2020, command=command).stdout
    assert [wacc for (wacc,) in rows("SELECT wacc_pct FROM parameter_sets")] == WACC_2020
    assert "5.39" in run("compare", 2026, "-o", "c.html", command=command).stdout
    with serving_pages(command=command) as (address, _):
        assert "4.81" in requests.get(f"{address}?year=2020", timeout=60).text
        assert requests.get(f"{address}static/live.js", timeout=60).ok
