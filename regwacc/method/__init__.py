"""Methods: their files, their validation, the rules they are made of, and the shipped ones."""
