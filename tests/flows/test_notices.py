"""The messages of a run, as a real receiver gets them. The steps run without Prefect."""

import logging
from contextlib import suppress
from datetime import datetime

import pytest

import regwacc
from flows import steps
from flows.notices.watching import watching
from regwacc.intake.pull import pull
from tests.support import cli, own_csv, write, write_settings

METHOD = """
title = "Made up"
country = "EE"
formula.wacc = "vanilla"
[inputs]
risk_free_pct = { rule = "average", series = "rf_pct", years = [-1, -1] }
country_premium_pct = 0
debt_premium_pct = 1
market_premium_pct = 5
gearing_pct = 50
[sectors.grid]
title = "Grid"
asset_beta = 0.5
"""  # The WACC is Rf + (1 + 5 × 1) / 2.


def rf(values):
    cli("import", write("rf.csv", own_csv(*(("rf_pct", year, x) for year, x in values.items()))))


@pytest.fixture
def refresh(receiver):
    """Gives a function that runs a refresh twice, and returns the first run's one message."""
    write_settings(notify=[receiver.address])
    write("mine.toml", METHOD)

    def once(method, year, source):
        with suppress(regwacc.RegwaccError), watching("refresh") as watch:
            methods = [regwacc.load_method(method)]
            failed = steps.load_pulls([pull(source)] if source else [])
            watch.has_pulled = bool(source)
            watch.outcome = steps.derive_and_store(methods, [year])
            steps.conclude(watch.outcome, failed, best_effort=True, strict=False)

    def twice(method="mine.toml", year=2026, source=""):
        once(method, year, source)
        sent = list(receiver.messages)
        once(method, year, source)
        assert receiver.messages == sent, "a repeat sends nothing"
        assert len(sent) <= 1
        receiver.messages.clear()
        return "".join(sent)

    return twice


def test_a_set_that_is_new_then_moves_then_is_approved_and_goes_out_of_date(refresh):
    rf({2024: 2, 2025: 2.5})
    assert "Grid: 5.00 %" in refresh(year=2025)
    new = refresh()
    assert new.startswith("regwacc: mine 2026 is new\n")
    assert "Grid: 5.50 %, +50 bp from 5.00 % in 2025" in new
    rf({2025: 2.25})
    moved = refresh()
    assert moved.startswith("regwacc: mine 2026 has moved\n")
    assert "Grid: 5.25 %, -25 bp from 5.50 % in version 1" in moved
    cli("approve", 2026, "--method", "mine", "--by", "The board")
    assert refresh() == ""
    rf({2025: 3})
    stale = refresh()
    assert stale.startswith("regwacc: The approved mine 2026 is out of date\n")
    assert "from 5.25 to 6.00 (+75 bp)" in stale
    for message in new, moved, stale:  # what each says to run does run
        assert "grid" in cli(*message.split("`regwacc ")[1].split("`")[0].split()).output


def test_a_decided_rate_that_moves_is_given_in_basis_points(refresh):
    for rate in 5.5, 6.25:
        decision = f'years = [2030, 2030]\ncite = "x"\ninputs.applied_wacc_pct = {rate}'
        write("mine.toml", f"{METHOD}\n[[decisions]]\n{decision}")
        rf({2029: 2.5})
        message = refresh(year=2030)
    assert "the applied WACC is 6.25 %, +75 bp from 5.5 % in version 1" in message


def test_a_provisional_set_is_not_offered_for_approval(refresh):
    message = refresh("ee-2019", 2021)
    assert ("regwacc approve" in message, "regwacc status" in message) == (False, True)


def test_a_failed_source_is_told_again_only_after_a_success(refresh, publisher):
    refresh("ee-2019", 2020, "oecd")
    for _ in range(2):
        publisher.faults["oecd"] = "503", 1000
        message = refresh("ee-2019", 2020, "oecd")
        assert message.startswith("regwacc: OECD failed\n")
        assert "HTTP 503" in message
        del publisher.faults["oecd"]
        assert refresh("ee-2019", 2020, "oecd") == ""


def test_a_failed_run_says_what_is_lacking(refresh):
    message = refresh()
    assert message.startswith("regwacc: The refresh failed\n")
    assert "mine 2026 is missing" in message
    assert "rf_pct" in message


def test_a_run_that_cannot_start_is_told(receiver):
    write_settings(methods=["gone.toml"], notify=[receiver.address])
    cli("refresh", "--offline", status=2)
    (message,) = receiver.messages
    assert "settings.toml: methods:" in message


def test_the_last_decided_year_is_told_once_in_each_year_from_then(refresh, monkeypatch):
    told = []
    for year in 2025, 2026, 2027:
        monkeypatch.setattr("regwacc.market.known.now", lambda year=year: datetime(year, 3, 20))
        told.append(refresh("es-cnmc-gas", 2025).split("\n")[0])
    assert told == [
        "regwacc: es-cnmc-gas 2025 is new",
        "regwacc: The decisions of es-cnmc-gas end with 2026",
        "regwacc: The decisions of es-cnmc-gas ended with 2026",
    ]


def test_a_failed_message_is_a_warning_is_sent_later_and_shows_no_address(
    home, refresh, receiver, capsys, caplog
):
    caplog.set_level(logging.DEBUG)
    write_settings(notify=["nonsense://s3cret@127.0.0.1", receiver.address])
    receiver.status = 401
    assert refresh("ee-2019", 2020) == ""
    said = capsys.readouterr().err
    assert "address 1 is not one that Apprise can use" in said
    assert "address 2 did not take the message" in said
    assert "s3cret" not in said + caplog.text
    receiver.status = 200
    assert "ee-2019 2020 is new.\nThis could not be sent on" in refresh("ee-2019", 2020)
    files = (path for path in home.rglob("*") if path.is_file())
    assert [path.name for path in files if b"s3cret" in path.read_bytes()] == ["settings.toml"]
