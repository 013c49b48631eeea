"""Serve the made-up data on 127.0.0.1, in place of the ECB, the OECD and Damodaran's site."""

import contextlib
import os
import threading
from collections.abc import Iterator
from datetime import date
from functools import cache
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from benchmarks import rates, workbooks

EDITION = date(2026, 1, 1)  # of the current workbooks, one of which has no date inside
LAST_MODIFIED = "Mon, 05 Jan 2026 12:00:00 GMT"


@cache
def files() -> dict[str, bytes]:
    """Return the 13 files that a refresh finds, each by the start of its path."""
    oecd_flow = "OECD.SDD.STES,DSD_STES@DF_FINMARK"
    return {
        "/ecb/data/IRS/": rates.ecb_csv("IRS", rates.ecb_yields()),
        "/ecb/data/FM/": rates.ecb_csv("FM", rates.euribor()),
        "/ecb/data/MIR/": rates.ecb_csv("MIR", rates.loan_rates()),
        f"/oecd/data/{oecd_flow}": rates.oecd_csv(rates.oecd_yields()),
        "/damodaran/datasets/betaEurope.xls": workbooks.betas("Europe", EDITION.year),
        "/damodaran/datasets/betaGlobal.xls": workbooks.betas("Global", EDITION.year),
        "/damodaran/datasets/betas.xls": workbooks.betas("US", EDITION.year),
        "/damodaran/datasets/ctryprem.xlsx": workbooks.country_spreads(EDITION.year),
        "/damodaran/ratings.xls": workbooks.rating_spreads(EDITION.year),
        "/damodaran/archives/betaEurope16.xls": workbooks.betas("Europe", 2017),
        "/damodaran/archives/betaEurope22.xls": workbooks.betas("Europe", 2023),
        "/damodaran/archives/ctryprem16.xls": workbooks.country_spreads(2017),
        "/damodaran/archives/ctryprem23.xlsx": workbooks.country_spreads(2024),
    }


class Publishers(BaseHTTPRequestHandler):
    """This handler answers for all three publishers."""

    def do_GET(self) -> None:
        """Send the file that the path asks for, or the status 404."""
        body = next((body for path, body in files().items() if self.path.startswith(path)), None)
        if body is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Last-Modified", LAST_MODIFIED)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Log nothing."""


@contextlib.contextmanager
def serving() -> Iterator[None]:
    """Run the server, and set the variables that send regwacc's downloads to it."""
    files()  # made now, so that no job waits for them
    with ThreadingHTTPServer(("127.0.0.1", 0), Publishers) as server:
        for name in "ecb", "oecd", "damodaran":
            address = f"http://127.0.0.1:{server.server_port}/{name}"
            os.environ[f"REGWACC_{name.upper()}_URL"] = address
        os.environ["no_proxy"] = "127.0.0.1"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()
