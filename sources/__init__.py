"""Turn the bytes of a download or a file into tidy tables. This package knows no database."""

import sys

from sources._compat import OLD_PATHS, OldPathFinder

sys.meta_path.insert(0, OldPathFinder(OLD_PATHS))
