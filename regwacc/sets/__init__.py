"""The derivation, annotation and storage of a year's parameter set."""
