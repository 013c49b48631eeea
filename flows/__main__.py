"""`python -m flows` is the `regwacc` command, for schedulers that have no PATH."""

from regwacc_app.cli import main

main(prog_name="regwacc")
