"""Prefect flows, their tasks, and the server that they run on."""

import regwacc  # noqa: F401  It makes the released paths, such as flows.load, importable.
