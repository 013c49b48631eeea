"""What was known of the market at a moment, as figures."""

from regwacc.moved import old_names

__getattr__ = old_names(__name__)
