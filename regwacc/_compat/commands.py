"""Version 0.1's command-line constants.

The command line now sits in a layer above the library, so it is imported dynamically.
"""

import importlib

from regwacc.figures.results import COLUMNS, fields_among

GROUPS = importlib.import_module("regwacc_app.cli").commands_by_section()
_HEADINGS = {field.name: field.heading for field in fields_among(COLUMNS) if field.heading}
SET_COLUMNS = {"sector": "Sector", **_HEADINGS, "status": "Status"}
