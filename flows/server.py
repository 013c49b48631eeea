"""A Prefect server on 127.0.0.1 that lasts as long as a command runs.

Prefect can start a temporary server itself, but only after its own slow import, and that server
outlives a killed run. This one starts while the command is still importing, and ends with it.
"""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any

from flows.prefect_settings import configure, is_cloud, users_server
from flows.progress import say
from regwacc.errors import RegwaccError
from regwacc.intake.locking import home_lock
from sources.http import proxies
from warehouse.files import make_folder
from warehouse.home import home

START_SECONDS = 180
CREATE_NEW_PROCESS_GROUP = 0x200  # subprocess has this name only on Windows


def free_port(preferred: int = 0) -> int:
    """Return the `preferred` port if it is free, and otherwise any free port."""
    with socket.socket() as probe:
        try:
            probe.bind(("127.0.0.1", preferred))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def prefect_server(
    meanwhile: Callable[[], object], lasting: bool = False, port: int = 0
) -> Iterator[str]:
    """Yield the API URL of the user's Prefect server, or start our own if there is none.

    `meanwhile` is called while the server starts. A `lasting` server also runs the scheduler and
    the web UI. `port` is the preferred port.
    """
    make_folder(home())
    with ExitStack() as stack:
        url = users_server()
        if not is_cloud(url):
            stack.enter_context(proxies.for_downloads_alone())
        configure(quiet=not lasting)
        if url:
            meanwhile()
            _check_health(url)
            yield url
            return
        with home_lock("server", say):  # two first starts would migrate one database at once
            port, ready = free_port(port), _prepare_database()
            os.environ["PREFECT_API_URL"] = url = f"http://127.0.0.1:{port}/api"
            stack.callback(os.environ.pop, "PREFECT_API_URL")
            process = _launch(port, lasting)
            stack.callback(_stop, process)
            meanwhile()
            _wait_for(process, port)
            ready.touch()
        yield url


def _prepare_database() -> Path:
    """Return the path of the marker file that shows Prefect's database is ready.

    A first start that was killed may have left the database half migrated, so it is deleted if the
    marker is missing.
    """
    folder = home() / "prefect"
    make_folder(folder)
    if not (folder / "ready").exists():
        for leftover in folder.glob("prefect.db*"):
            leftover.unlink()
    return folder / "ready"


def _launch(port: int, lasting: bool) -> subprocess.Popen[bytes]:
    settings = {"PREFECT_SERVER_UI_API_URL": f"http://127.0.0.1:{port}/api"}
    if not lasting:
        settings |= {"PREFECT_SERVER_UI_ENABLED": "false"}
    mode = "lasting" if lasting else "temporary"
    with (home() / "prefect" / "server.log").open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(port), mode],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env=os.environ | settings,
            **apart_from_the_terminal(),
        )


def apart_from_the_terminal(platform: str = sys.platform) -> dict[str, Any]:
    """Return the Popen options that shield the server from Ctrl-C.

    The command must be the one to stop the server.
    """
    if platform == "win32":
        return {"creationflags": CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _wait_for(process: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:  # uvicorn listens only once the application has started
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RegwaccError(
        f"Prefect's server did not start; see {home() / 'prefect' / 'server.log'}. That folder "
        "holds only the history of runs, and may be deleted."
    )


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
        process.communicate(timeout=15)  # closes its standard input
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _check_health(url: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise RegwaccError(
                f"Your Prefect server at {url} does not answer ({error}). Start it, or unset "
                "PREFECT_API_URL to have regwacc start its own."
            )


def guarded(port: int) -> AbstractContextManager[Any]:
    """Keep other web sites' pages from the server, unless the user's settings say otherwise."""
    from prefect import settings

    own = f"http://127.0.0.1:{port},http://localhost:{port}"
    unless_set: dict[Any, Any] = {
        settings.PREFECT_SERVER_CORS_ALLOWED_ORIGINS: own,
        settings.PREFECT_SERVER_CSRF_PROTECTION_ENABLED: True,
    }
    return settings.temporary_settings(set_defaults=unless_set)


def _serve(port: int, lasting: bool) -> None:
    """Run the server until standard input closes, as it does however the command ends."""
    running: list[Any] = []

    def exit_with_parent() -> None:
        os.read(0, 1)
        if running and running[0].started and lasting:
            running[0].should_exit = True
            time.sleep(10)
        os._exit(0)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    import uvicorn
    from prefect.server.api.server import create_app

    with guarded(port):
        app = create_app(ephemeral=not lasting, final=True)
        running.append(uvicorn.Server(uvicorn.Config(app, "127.0.0.1", port, log_level="error")))
        running[0].run()


if __name__ == "__main__":
    _serve(int(sys.argv[1]), sys.argv[2] == "lasting")
