"""Time each of regwacc's jobs against a baseline. Run `python -m benchmarks`."""
