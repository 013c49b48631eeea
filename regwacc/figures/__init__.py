"""The figure tree, and what all else is written in: formulas, results, notes and periods."""
