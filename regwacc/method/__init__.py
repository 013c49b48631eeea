"""A method: its file, the checks on it, the rules that it is made of, and the shipped ones."""
