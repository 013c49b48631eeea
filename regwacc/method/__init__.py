"""A method: its file, the checks on it, the rules that it is made of, and the shipped ones."""

from regwacc.moved import old_names

__getattr__ = old_names(__name__)
