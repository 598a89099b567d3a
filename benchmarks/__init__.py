"""Time and error, beside other programs. Run `python -m benchmarks --help`."""
