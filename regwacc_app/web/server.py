"""Serve the pages on 127.0.0.1 until Ctrl-C."""

import contextlib
import errno
import os
import socket
import threading
import webbrowser
from collections.abc import Sequence

import uvicorn

from flows.progress import say
from regwacc.errors import RegwaccError
from regwacc_app.web.app import make_app
from regwacc_app.web.state import AppState

BUSY_AFTER_SECONDS = "2"  # report a busy warehouse soon, so that the page does not hang


def serve(methods: Sequence[str], port: int, open_browser: bool) -> None:
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        state = AppState(methods, environment=dict(os.environ))
        os.environ.setdefault("REGWACC_LOCK_WAIT", BUSY_AFTER_SECONDS)
        address = f"http://127.0.0.1:{port}/"
        say(f"regwacc is at {address} until you press Ctrl-C.")
        if open_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            make_app(state, port),
            log_level="error",
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        with contextlib.suppress(KeyboardInterrupt), contextlib.closing(state):
            uvicorn.Server(config).run([listener])
    say("Stopped.")


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        why = (
            "is taken" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
        )
        raise RegwaccError(
            f"Port {port} {why}. If regwacc is open already, it is at http://127.0.0.1:{port}/. "
            "Otherwise give another with --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
