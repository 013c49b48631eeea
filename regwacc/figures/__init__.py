"""The figure tree and the types that the library builds on: formulas, results, notes, periods."""
