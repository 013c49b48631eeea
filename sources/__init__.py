"""Parsers that turn downloads and files into tidy tables, with no access to the database."""

import sys

from sources._compat import OLD_PATHS, OldPathFinder

sys.meta_path.insert(0, OldPathFinder(OLD_PATHS))
