"""Results as files: the workbook, the page and its charts, CSV and JSON."""

from regwacc.moved import old_names

__getattr__ = old_names(__name__)
