"""The files of a stored set, under out/ in the home folder."""

import contextlib
from pathlib import Path

from regwacc.figures.notes import Kind
from regwacc.market.known import open_market
from regwacc.report.rendering import RENDERED, render
from regwacc.report.tabular import to_csv, to_json
from regwacc.sets.parameter_set import ParameterSet
from warehouse.files import make_folder, write_whole
from warehouse.home import home

REPORTS = tuple(f"report{ending}" for ending in RENDERED)


def folder(result: ParameterSet) -> Path:
    """Return a set's folder. A draft beside an approved version has its own, inside that one's."""
    year = home() / "out" / result.method.name / str(result.year)
    is_beside = result.stored and any(n.kind is Kind.NOT_THE_APPROVED for n in result.remarks)
    return year / f"draft-{result.version}" if is_beside else year


def parameter_files(result: ParameterSet) -> dict[str, bytes]:
    """Return the contents of a set's CSV and JSON files, by name."""
    return {
        "parameters.csv": to_csv(result.identified_records()).encode(),
        "parameters.json": to_json(result.records(), result.about()).encode(),
    }


def report_files(result: ParameterSet) -> dict[str, bytes]:
    """Return the contents of a set's reports, by name."""
    with open_market() as market:
        return {name: render(Path(name).suffix, result, market) for name in REPORTS}


def are_written(result: ParameterSet) -> bool:
    """Return whether the set's folder has the files of this very set."""
    path = folder(result) / "parameters.json"
    return path.is_file() and path.read_bytes() == parameter_files(result)[path.name]


def write_files(result: ParameterSet, reports: bool) -> None:
    """Write a set's CSV and JSON, and its reports if they are asked for or would be outdated."""
    target = folder(result)
    make_folder(target)
    are_outdated = any((target / name).exists() for name in REPORTS) and not are_written(result)
    files = report_files(result) if reports or are_outdated else {}
    # The JSON comes last, so that a run killed before it does all of this again.
    for name, content in (files | parameter_files(result)).items():
        write_whole(target / name, content)


def remove_draft_files(result: ParameterSet) -> None:
    """Remove the files of the drafts beside a set, as they name an approval that has changed."""
    for draft in folder(result).glob("draft-*"):
        with contextlib.suppress(OSError):  # a file of the user's own keeps its folder
            for name in (*REPORTS, *parameter_files(result)):
                (draft / name).unlink(missing_ok=True)
            draft.rmdir()
