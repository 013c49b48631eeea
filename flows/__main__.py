"""Run the `regwacc` command as `python -m flows`, for schedulers that have no PATH."""

from regwacc_app.cli import main

main(prog_name="regwacc")
