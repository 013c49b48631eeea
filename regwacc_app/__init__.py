"""The front ends: they take arguments, call the library and show the result."""
